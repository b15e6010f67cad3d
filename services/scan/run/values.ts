import { withDeadline } from "#base";
import { keyOf, stub, type Address, type Bus, type Stub } from "#bus";
import { DeviceService, traitsOf, type Json, type ValueEntry } from "#contract";
import type { DeviceValue } from "../plan/plan.js";
import type { Setpoint } from "../plan/sequence.js";
import type { LabSettings } from "../results/record.js";
import { together } from "./together.js";

const SETTINGS_DEADLINE_MS = 2000;

/** The values that a scan sweeps and reads. */
export class Values {
  /** What is in force. */
  readonly readbacks = new Map<DeviceValue, Json>();
  private readonly sent = new Map<DeviceValue, Setpoint>();
  /** The last request to set each value. It may be unanswered. */
  private readonly requests = new Map<DeviceValue, Promise<unknown>>();

  constructor(private readonly bus: Bus) {}

  /** Sends those that have changed, slowest axis first, and none once the scan is `aborted` or `checkHeld` fails. */
  async set(
    setpoints: Map<DeviceValue, Setpoint>,
    aborted: AbortSignal,
    checkHeld: () => Promise<void>,
  ): Promise<void> {
    for (const [value, setpoint] of setpoints) {
      if (this.sent.get(value) === setpoint) continue;
      aborted.throwIfAborted();
      await checkHeld();
      aborted.throwIfAborted();
      const request = this.assign(value, setpoint);
      this.requests.set(value, request);
      this.readbacks.set(value, await request);
      this.sent.set(value, setpoint);
    }
  }

  /** Like `set`, with one request to each device and all at once. `mayBegin` can forbid it, if there is any to send. */
  async setTogether(setpoints: Map<DeviceValue, Setpoint>, mayBegin: () => Promise<void> | void): Promise<void> {
    const byDevice = new Map<string, Map<DeviceValue, Setpoint>>();
    for (const [value, setpoint] of setpoints) {
      if (this.sent.get(value) === setpoint) continue;
      const key = keyOf(value.address);
      byDevice.set(key, (byDevice.get(key) ?? new Map<DeviceValue, Setpoint>()).set(value, setpoint));
    }
    if (byDevice.size === 0) return;
    await mayBegin();
    await together([...byDevice.values()].map((ofDevice) => this.setOnDevice(ofDevice)));
  }

  async press(button: DeviceValue): Promise<void> {
    await this.assign(button, true);
  }

  /** Sets a value back, unless it was never changed. A slow device could finish an earlier request last, so that is awaited. */
  async restore(value: DeviceValue, before: Json): Promise<void> {
    const request = this.requests.get(value);
    if (!request && value.entry.value === before) return;
    await Promise.allSettled([request]);
    await this.assign(value, before);
  }

  /** Sets a value to its safe state, unless the scan never changed it. */
  async rest(value: DeviceValue): Promise<void> {
    if (this.requests.has(value)) await this.restore(value, value.entry.safe!);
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

  async entries(address: Address): Promise<ValueEntry[]> {
    return (await this.calls(address).getValues()).entries.filter(({ kind }) => kind !== "button");
  }

  /** What is in force on one device, by path. */
  async settingsOf(address: Address): Promise<Record<string, Json>> {
    const entries = await this.entries(address);
    return Object.fromEntries(entries.map(({ path, readback }) => [path, readback ?? null]));
  }

  /** What is in force on every device of the lab, by kind, name and path. A device that does not answer has null. */
  async ofWholeLab(): Promise<LabSettings> {
    const settings: LabSettings = {};
    const note = async (address: Address): Promise<void> => {
      const found = await withDeadline(this.settingsOf(address), SETTINGS_DEADLINE_MS, "").catch(() => null);
      settings[address.kind] = { ...settings[address.kind], [address.name]: found };
    };
    const devices = await this.bus.directory.list();
    await Promise.all(devices.filter(({ kind }) => traitsOf(kind).hasSettings).map(note));
    return settings;
  }

  private async setOnDevice(setpoints: Map<DeviceValue, Setpoint>): Promise<void> {
    const [first] = setpoints.keys();
    const values = Object.fromEntries([...setpoints].map(([{ entry }, setpoint]) => [entry.path, setpoint]));
    const request = this.calls(first!.address).setValues({ values });
    for (const value of setpoints.keys()) {
      // A request that fails may still have taken effect.
      this.sent.delete(value);
      this.requests.set(value, request);
    }
    const { entries } = await request;
    for (const [value, setpoint] of setpoints) {
      this.readbacks.set(value, entries.find(({ path }) => path === value.entry.path)?.readback ?? null);
      this.sent.set(value, setpoint);
    }
  }

  private async assign({ address, entry }: DeviceValue, value: Json): Promise<Json> {
    return (await this.calls(address).setValues({ values: { [entry.path]: value } })).entries[0]?.readback ?? null;
  }

  private calls(address: Address): Stub<typeof DeviceService> {
    return stub(this.bus.commands, DeviceService, address);
  }
}
