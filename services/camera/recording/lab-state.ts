// Where the stages are and what the instruments show, for a recording's files. No recording waits for an answer.
import { withDeadline } from "#base";
import { keyOf, stub, type Address, type Bus } from "#bus";
import type { LabConfig } from "#config";
import { DeviceService, StageService } from "#contract";
import { micrometresPer } from "#frames";
import type { LabReading, LabState } from "#storage";

const ANSWER_DEADLINE_MS = 1000;
/** Devices on other PCs are looked for only this often and this briefly, since a snapshot waits for it. */
const SEARCH = { everyMs: 2000, listenMs: 50 };

async function readStage(bus: Bus, address: Address): Promise<LabReading[]> {
  const { status } = await stub(bus.commands, StageService, address).getStage();
  return (status?.axes ?? []).map(({ name, position, unit }) => ({
    name: `stage/${address.name}/${name}`,
    value: status?.connected ? (position ?? null) : null,
    unit,
  }));
}

async function readInstrument(bus: Bus, address: Address): Promise<LabReading[]> {
  const { entries } = await stub(bus.commands, DeviceService, address).getValues();
  return entries
    .filter(({ kind }) => kind !== "button")
    .map(({ path, readback, unit }) => ({ name: `instrument/${address.name}/${path}`, value: readback ?? null, unit }));
}

async function readDevice(bus: Bus, address: Address): Promise<LabReading[]> {
  const reading = address.kind === "stage" ? readStage(bus, address) : readInstrument(bus, address);
  const [answer] = await Promise.allSettled([withDeadline(reading, ANSWER_DEADLINE_MS, "It does not answer.")]);
  if (answer.status === "fulfilled" && answer.value.length > 0) return answer.value;
  return [{ name: `${address.kind}/${address.name}`, value: null, unit: "" }];
}

/** Undefined unless just one stage has the axis, since nothing says which of several holds the sample. */
function positionUm(readings: LabReading[], axis: string): number | undefined {
  const [only, ...others] = readings.filter(({ name }) => name.startsWith("stage/") && name.split("/")[2] === axis);
  const scale = micrometresPer(only?.unit ?? "");
  if (others.length > 0 || typeof only?.value !== "number" || scale === undefined) return undefined;
  return Number((only.value * scale).toPrecision(12));
}

export class LabReader {
  private readonly ownDevices: Address[];
  private searchedAtMs = -Infinity;

  constructor(
    private readonly bus: Bus,
    config: LabConfig,
  ) {
    this.ownDevices = [
      ...Object.keys(config.stages).map((name) => ({ kind: "stage", name }) as const),
      ...Object.keys(config.instruments).map((name) => ({ kind: "instrument", name }) as const),
    ];
  }

  /** Never fails. Undefined if the broker is away, since even the list of devices is then unknown. */
  async read(): Promise<LabState | undefined> {
    const { bus } = this;
    const answers = new Map<string, Promise<LabReading[]>>();
    const ask = (address: Address): void => {
      const isWanted = address.kind === "stage" || address.kind === "instrument";
      if (isWanted && !answers.has(keyOf(address))) answers.set(keyOf(address), readDevice(bus, address));
    };
    for (const address of [...this.ownDevices, ...bus.directory.known]) ask(address);
    if (performance.now() - this.searchedAtMs > SEARCH.everyMs) {
      const search = withDeadline(bus.directory.search(SEARCH.listenMs, ask), ANSWER_DEADLINE_MS, "No broker.");
      const [result] = await Promise.allSettled([search]);
      if (result.status === "rejected") return undefined;
      this.searchedAtMs = performance.now();
    }
    const inOrder = [...answers.keys()].sort().map((key) => answers.get(key)!);
    const readings = (await Promise.all(inOrder)).flat();
    const [x, y, z] = ["x", "y", "z"].map((axis) => positionUm(readings, axis));
    return { readings, positionUm: { x, y, z } };
  }
}
