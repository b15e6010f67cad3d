import { stub, type Address, type Bus, type Stub } from "#bus";
import { DeviceService, type Json, type ValueEntry } from "#contract";
import { withDeadline } from "#support";
import type { DeviceValue } from "../plan/plan.js";
import type { Setpoint } from "../plan/sequence.js";

const SETTINGS_DEADLINE_MS = 2000;

/** The values that a scan sweeps and reads. */
export class Values {
  /** What is in force. */
  readonly readbacks = new Map<DeviceValue, Json>();
  private readonly sent = new Map<DeviceValue, Setpoint>();

  constructor(private readonly bus: Bus) {}

  /** Sends those that have changed, slowest axis first. */
  async set(setpoints: Map<DeviceValue, Setpoint>): Promise<void> {
    for (const [value, setpoint] of setpoints) {
      if (this.sent.get(value) === setpoint) continue;
      this.readbacks.set(value, await this.assign(value, setpoint));
      this.sent.set(value, setpoint);
    }
  }

  /** A device that has restarted may have lost them. */
  forget(): void {
    this.sent.clear();
  }

  read(values: DeviceValue[]): Promise<Json[]> {
    return Promise.all(
      values.map(
        async ({ address, entry: { path } }) =>
          (await this.calls(address).getValues({ path })).entries[0]?.readback ?? null,
      ),
    );
  }

  async assign({ address, entry }: DeviceValue, value: Json): Promise<Json> {
    return (await this.calls(address).setValues({ values: { [entry.path]: value } })).entries[0]?.readback ?? null;
  }

  async entries(address: Address): Promise<ValueEntry[]> {
    return (await this.calls(address).getValues()).entries.filter(({ kind }) => kind !== "button");
  }

  /** What is in force on every device of the lab, by kind, name and path. A device that does not answer has null. */
  async ofWholeLab(): Promise<Record<string, Record<string, Json>>> {
    const settings: Record<string, Record<string, Json>> = {};
    const note = async (address: Address): Promise<void> => {
      const entries = await withDeadline(this.entries(address), SETTINGS_DEADLINE_MS, "").catch(() => undefined);
      (settings[address.kind] ??= {})[address.name] = entries
        ? Object.fromEntries(entries.map(({ path, readback }) => [path, readback ?? null]))
        : null;
    };
    await Promise.all(
      (await this.bus.directory.list()).filter(({ kind }) => kind !== "scan" && kind !== "gateway").map(note),
    );
    return settings;
  }

  private calls(address: Address): Stub<typeof DeviceService> {
    return stub(this.bus.commands, DeviceService, address);
  }
}
