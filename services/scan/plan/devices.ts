import { answerIsOptional, hasCode, LabrigError, quote, shorten } from "#base";
import { describe, stub, type Address, type Bus } from "#bus";
import {
  CameraService,
  DeviceService,
  StageService,
  type AxisStatus,
  type CameraStatus,
  type StageStatus,
  type ValueEntry,
} from "#contract";
import { notHomed, splitDevicePath, TRAVEL_AXES } from "#devices";
import type { DeviceValue, Drive, Motor } from "./plan.js";
import { restingPosition } from "./pulses.js";
import { VALUE_OWNERS } from "./schema.js";
import { refusal, type Sequence } from "./sequence.js";

function checkSweep({ entry }: DeviceValue, { telling }: Sequence, where: string): void {
  const { path, kind, readOnly, min = -Infinity, max = Infinity, choices } = entry;
  if (readOnly) throw refusal(where, `${path} is an indicator. Put it under [[read]].`);
  const inRange = (value: unknown): boolean => typeof value === "number" && value >= min && value <= max;
  const [expected, fits] = ({
    integer: [`a whole number from ${min} to ${max}`, (value: unknown) => Number.isInteger(value) && inRange(value)],
    float: [`a number from ${min} to ${max}`, inRange],
    boolean: ["true or false", (value: unknown) => typeof value === "boolean"],
    choice: [`one of ${choices.map(quote).join(", ")}`, (value: unknown) => choices.includes(String(value))],
  }[kind as string] as [string, (value: unknown) => boolean]) ?? ["text", (value) => typeof value === "string"];
  const wrong = telling.find((value) => !fits(value));
  if (wrong !== undefined) throw refusal(where, `${path} must be ${expected}, not ${quote(wrong)}.`);
}

/** What a plan's check has learnt of the devices. Each is asked once. */
export class Devices {
  readonly motors: Motor[] = [];
  private readonly stages = new Map<string, StageStatus>();
  private listed?: Promise<Address[]>;

  /** `origins` are those of an earlier run, by column. */
  constructor(
    private readonly bus: Bus,
    private readonly origins: Record<string, number>,
  ) {}

  /** A plan that leaves the name out gets it written in, so that it means the same stage when it is resumed. */
  async stage(entry: { stage?: string }, where: string): Promise<StageStatus> {
    const address = await this.bus.directory.resolve("stage", entry.stage).catch((error: LabrigError) => {
      throw error.code === "invalid_argument" ? refusal(where, `add stage = "NAME". ${error.message}`) : error;
    });
    const status = await this.stageStatus(address.name);
    if (!status.connected)
      throw new LabrigError("not_ready", `Stage "${address.name}" is not connected. ${status.error}`);
    entry.stage = address.name;
    return status;
  }

  async stageStatus(name: string): Promise<StageStatus> {
    const calls = stub(this.bus.commands, StageService, { kind: "stage", name });
    const status = this.stages.get(name) ?? (await calls.getStage()).status!;
    this.stages.set(name, status);
    return status;
  }

  async namesOf(kind: Address["kind"]): Promise<string[]> {
    this.listed ??= this.bus.directory.list();
    return (await this.listed).filter((address) => address.kind === kind).map(({ name }) => name);
  }

  async onlyCamera(): Promise<string> {
    const names = await this.namesOf("camera");
    if (names.length === 1) return names[0]!;
    if (names.length === 0) throw refusal("camera", 'the lab has none. "labrig status" shows what it has.');
    throw refusal("camera", `add camera = "NAME" at the top of the plan, with one of ${names.join(", ")}.`);
  }

  async instrumentsWith(path: string): Promise<string[]> {
    const names = await this.namesOf("instrument");
    const entries = await Promise.all(
      names.map((name) => this.entry({ kind: "instrument", name }, path, path).catch(answerIsOptional)),
    );
    return names.filter((_, at) => entries[at]);
  }

  async motor(entry: { stage?: string }, axis: string, where: string): Promise<Motor> {
    const stageStatus = await this.stage(entry, where);
    const { name: stage, axes } = stageStatus;
    const status = axes.find(({ name }) => name === axis.toLowerCase());
    if (!status)
      throw refusal(
        where,
        `stage "${stage}" has no axis ${quote(axis)}. It has ${axes.map(({ name }) => name).join(", ") || "none"}.`,
      );
    const column = `${stage}.${status.name}`;
    const known = this.motors.find((motor) => motor.column === column);
    if (known) return known;
    const drive = await this.drive(stageStatus, status, where);
    const position = restingPosition(status);
    if (position === undefined)
      throw new LabrigError(
        "not_ready",
        `The position of axis ${status.name} of stage "${stage}" is not known. ${status.faults.join("; ")}`.trim(),
      );
    const origin = this.origins[column] ?? position;
    const lifted = TRAVEL_AXES.includes(status.name) ? axes.find(({ safeHeight }) => safeHeight) : undefined;
    const lift = lifted && (await this.drive(stageStatus, lifted, where));
    const motor = { ...drive, stage, column, origin, lift };
    this.motors.push(motor);
    return motor;
  }

  /** Fails if the axis would refuse to move. */
  private async drive({ name: stage, capabilities }: StageStatus, status: AxisStatus, where: string): Promise<Drive> {
    if (status.needsHoming) throw notHomed(stage, status, capabilities);
    // Not every driver has these values.
    const setting = async (name: string): Promise<ValueEntry["value"] | undefined> => {
      try {
        return (await this.entry({ kind: "stage", name: stage }, `${status.name}/${name}`, where)).value;
      } catch (error) {
        if (hasCode(error, "not_found", "invalid_argument")) return undefined;
        throw error;
      }
    };
    const [enabled = true, speed = Infinity, rampMs = 0] = await Promise.all(
      ["enabled", "speed", "ramp_ms"].map(setting),
    );
    if (!enabled)
      throw new LabrigError(
        "not_ready",
        `Axis ${status.name} of stage "${stage}" is disabled. Set ${status.name}/enabled first.`,
      );
    return { status, speedPerS: Number(speed), rampS: Number(rampMs) / 1000 };
  }

  /** Its period is that of the frames that it streams. */
  async camera(name: string): Promise<CameraStatus & { periodS: number }> {
    const address = { kind: "camera", name } as const;
    const status = (await stub(this.bus.commands, CameraService, address).getCamera()).status!;
    if (!status.connected)
      throw new LabrigError("not_ready", `Camera "${name}" is not connected. ${status.error}`.trim());
    const [binned, time] = await Promise.all(
      ["enabled", "time"].map((key) => this.entry(address, `binning/${key}`, "camera")),
    );
    return { ...status, periodS: status.framePeriodS * (binned!.value ? Number(time!.value) : 1) };
  }

  /** With no device named, it is a value of `camera`. */
  async value(
    entry: Partial<Record<(typeof VALUE_OWNERS)[number] | "value" | "name", string>>,
    camera: string | undefined,
    where: string,
  ): Promise<DeviceValue> {
    const kind = VALUE_OWNERS.find((each) => entry[each] !== undefined);
    const name = kind ? entry[kind] : camera;
    if (!name) throw refusal(where, `say whose value it is, with one of ${VALUE_OWNERS.join(", ")}.`);
    const address = { kind: kind ?? "camera", name };
    const found = await this.entry(address, entry.value!, where);
    if (kind === "instrument" && found.value === null) await this.checkConnected(address, where);
    if (found.kind === "button" || found.kind === "list")
      throw refusal(where, `${found.path} is a ${found.kind}, and a cell of the table holds one number or text.`);
    return { address, entry: found, column: entry.name ?? `${name}.${found.path}` };
  }

  /** `name` is a device's name and a value's path, such as "laser.power". */
  async namedValue(name: string, where: string): Promise<DeviceValue> {
    const { address, entry } = await this.findNamed(name, where);
    return this.value({ [address.kind]: address.name, value: entry.path }, undefined, where);
  }

  async namedButton(name: string, where: string): Promise<DeviceValue> {
    const found = await this.findNamed(name, where);
    if (found.entry.kind !== "button") throw refusal(where, `${name} is no button, so it cannot be pressed.`);
    if (found.address.kind === "instrument") await this.checkConnected(found.address, where);
    return found;
  }

  async checkSettable(value: DeviceValue, setpoints: Sequence, where: string): Promise<void> {
    checkSweep(value, setpoints, where);
    if (value.address.kind === "camera" && !(await this.entry(value.address, "auto_apply", where)).value)
      throw refusal(where, `camera "${value.address.name}" would not take the values up. Set its auto_apply to true.`);
  }

  /** Devices of different kinds may share a name, as a camera and its filters do. */
  private async findNamed(column: string, where: string): Promise<DeviceValue> {
    const { device: name, path } = splitDevicePath(column);
    const owners = await Promise.all(VALUE_OWNERS.map(async (kind) => ({ kind, names: await this.namesOf(kind) })));
    const addresses = owners.filter(({ names }) => names.includes(name)).map(({ kind }) => ({ kind, name }));
    if (addresses.length === 0) {
      const known = new Set(owners.flatMap(({ names }) => names));
      throw refusal(where, `the lab has no device ${quote(name)}. It has ${shorten([...known].join(", "))}.`);
    }
    const answers = await Promise.allSettled(
      addresses.map(async (address) => ({ address, column, entry: await this.entry(address, path, where) })),
    );
    const [found, other] = answers.flatMap((answer) => (answer.status === "fulfilled" ? [answer.value] : []));
    if (!found) throw (answers[0] as PromiseRejectedResult).reason;
    if (other)
      throw refusal(
        where,
        `both the ${describe(found.address)} and the ${describe(other.address)} have ${path}. Rename one.`,
      );
    return found;
  }

  private async checkConnected(instrument: Address, where: string): Promise<void> {
    const connected = await this.entry(instrument, "status/connected", where);
    if (connected.value) return;
    const { indicator: cause } = await this.entry(instrument, "status/error", where);
    throw new LabrigError("not_ready", `Instrument "${instrument.name}" is not connected. ${cause}`);
  }

  async entry(address: Address, path: string, where: string): Promise<ValueEntry> {
    const { entries } = await stub(this.bus.commands, DeviceService, address)
      .getValues({ path })
      .catch((error: LabrigError) => {
        throw error.code === "not_found" ? refusal(where, `the ${describe(address)} says: ${error.message}`) : error;
      });
    if (entries.length === 1 && entries[0]!.path === path) return entries[0]!;
    throw refusal(where, `${quote(path)} is a branch. Name one of its values, such as ${entries[0]?.path}.`);
  }
}
