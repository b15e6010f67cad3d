import type { DescMethod, DescService } from "@bufbuild/protobuf";
import { LabrigError, messageOf, waitAtMost } from "#base";
import { describe, Endpoint, publishEvent, type Address, type Bus, type Caller, type Handlers } from "#bus";
import {
  counter,
  DeviceService,
  gauge,
  optionsOf,
  PresetService,
  traitsOf,
  type CallOptions,
  type DeviceEvent,
  type Histogram,
  type Metric,
} from "#contract";
import { unsavedFileCount } from "#system";
import { Presets, type ValueTree } from "#values";
import { beforeShutdown } from "./process.js";
import type { SafeReport, SafeStates } from "./safe-states.js";

/** How often computed values are checked for changes to announce. */
const REFRESH_MS = 200;
/** For the broker to confirm that no more calls will come. One that is gone must not delay the closing of a recording. */
const WITHDRAW_MS = 250;

export interface DeviceParts {
  values: ValueTree;
  metrics(): Metric[];
  /** Brings these values up to date, for a client that has asked for them. */
  beforeReading?(paths: string[]): Promise<void>;
  /**
   * Stops whatever could do harm, ahead of anything that is queued, and fails unless that is confirmed. Returns what it
   * did, as sentences. A kind that `needsStopping` must have this or `safeStates`.
   */
  makeSafe?(who: string): Promise<string[]>;
  /** For a kind that `hasSafeStates`. */
  safeStates?: SafeStates;
  /** Whether it needs no check by the user although it has no safe state. */
  isHarmless?(): boolean;
}

function presetHandlers(parts: DeviceParts): Handlers<typeof PresetService> {
  const presets = new Presets(parts.values);
  const readSettings = async (): Promise<void> =>
    parts.beforeReading?.(parts.values.settings().map(({ path }) => path));
  return {
    listPresets: () => ({ presets: presets.list() }),
    async savePreset({ name, overwrite }) {
      await readSettings();
      presets.save(name, overwrite);
      return {};
    },
    loadPreset({ name, includeUnsafe, keep }) {
      const load = async (checkWanted?: () => void): ReturnType<Presets["load"]> => {
        await readSettings();
        return presets.load(name, { includeUnsafe, keep, checkWanted });
      };
      const paths = parts.values.settings().map(({ path }) => path);
      return parts.safeStates?.change(paths, load) ?? load();
    },
    deletePreset({ name }) {
      presets.delete(name);
      return {};
    },
  };
}

/** What all devices have in common on the bus: discovery, values, presets, events and metrics. */
export class ServedDevice {
  private readonly refresher: NodeJS.Timeout;
  private readonly forgetShutdown: () => void;

  private constructor(
    private readonly bus: Bus,
    private readonly address: Address,
    private readonly endpoint: Endpoint,
    private readonly parts: DeviceParts,
  ) {
    const { values, safeStates } = parts;
    const common: Omit<Handlers<typeof DeviceService>, "listDevices" | "stopAll"> = {
      async getValues({ path }) {
        await parts.beforeReading?.(values.get(path).map((entry) => entry.path));
        return { entries: values.get(path) };
      },
      async setValues({ values: wanted = {} }, caller) {
        return { entries: await (safeStates?.set(wanted, caller) ?? values.set(wanted)) };
      },
      setIndicator: ({ path, text }) => ({ entry: values.setIndicator(path, text) }),
      getMetrics: () => ({ metrics: [...parts.metrics(), ...this.commonMetrics()], histograms: this.callDurations() }),
      makeSafe: ({ safeStatesOnly }, caller) => (safeStatesOnly ? this.makeValuesSafe(caller) : this.makeSafe(caller)),
    };
    endpoint.optionsFor = (method, request) => this.optionsFor(method, request);
    safeStates?.start(endpoint.lease);
    this.forgetShutdown = beforeShutdown(async () => safeStates?.shutDown());
    endpoint.implement(DeviceService, common);
    endpoint.implement(PresetService, presetHandlers(parts));
    values.onChange((changed) => this.emit({ values: changed }));
    this.refresher = setInterval(() => values.refresh(), REFRESH_MS);
  }

  static async open(bus: Bus, address: Address, parts: DeviceParts): Promise<ServedDevice> {
    // Stop all would take the empty answer for a confirmation.
    if (traitsOf(address.kind).needsStopping && !parts.makeSafe && !parts.safeStates)
      throw new Error(`A ${address.kind} needs makeSafe.`);
    return new ServedDevice(bus, address, await Endpoint.open(bus.commands, address), parts);
  }

  implement<Service extends DescService>(service: Service, handlers: Handlers<Service>): void {
    this.endpoint.implement(service, handlers);
  }

  /** Returns a check that throws once the caller has lost its hold, or somebody else has taken one. */
  watchHold(caller: Caller): () => void {
    return this.endpoint.lease.watch(caller);
  }

  emit(event: Partial<DeviceEvent>): void {
    publishEvent(this.bus.commands, this.address, event);
  }

  /** Makes the device safe, takes no more calls, winds the device down, and lets the calls in progress answer. */
  async close(windDown?: () => Promise<unknown>): Promise<void> {
    const { safeStates } = this.parts;
    await Promise.all([safeStates?.shutDown(), waitAtMost(this.endpoint.withdraw(), WITHDRAW_MS)]);
    safeStates?.close();
    this.forgetShutdown();
    try {
      await windDown?.();
    } finally {
      clearInterval(this.refresher);
      this.parts.values.save();
      await this.endpoint.settle();
    }
  }

  private optionsFor(method: DescMethod, request: { values?: object; safeStatesOnly?: boolean }): CallOptions {
    const { setValues, makeSafe } = DeviceService.method;
    const { values, safeStates } = this.parts;
    if (method === setValues && safeStates && values.asksOnlyForSafety(request.values ?? {}))
      return { ...optionsOf(makeSafe), endsLease: false };
    // Where MakeSafe has nothing to do, a scan keeps its lease, and can still set back what it swept.
    const isIdle = safeStates?.hasAny === false && !this.parts.makeSafe;
    if (method === makeSafe && (request.safeStatesOnly || isIdle)) return { ...optionsOf(makeSafe), endsLease: false };
    return optionsOf(method);
  }

  private async makeSafe(caller: Caller): Promise<SafeReport> {
    const { values, safeStates } = this.parts;
    safeStates?.endOthersLease(caller, `The ${describe(this.address)} was stopped by ${caller.who}.`);
    const [stopping, setting] = await Promise.allSettled([this.parts.makeSafe?.(caller.who), safeStates?.makeSafe()]);
    if (stopping.status === "rejected" && setting.status === "rejected")
      throw new LabrigError("device_error", `${messageOf(stopping.reason)} ${messageOf(setting.reason)}`);
    if (stopping.status === "rejected") throw stopping.reason;
    if (setting.status === "rejected") throw setting.reason;
    const { actions = [], unconfirmed = [] } = setting.value ?? {};
    const isUnguarded =
      safeStates?.hasAny === false && !stopping.value && values.find().some(({ readOnly }) => !readOnly);
    if (isUnguarded && !this.parts.isHarmless?.()) unconfirmed.push("It has no safe state, so nothing was changed.");
    return { actions: [...(stopping.value ?? []), ...actions], unconfirmed };
  }

  private async makeValuesSafe(caller: Caller): Promise<Partial<SafeReport>> {
    if (this.endpoint.lease.isHeldByOther(caller)) return {};
    return (await this.parts.safeStates?.makeSafe()) ?? {};
  }

  private callDurations(): Histogram[] {
    return [...this.endpoint.durations]
      .filter(([, { count }]) => count > 0)
      .map(([call, durations]) =>
        durations.histogram("call_duration", "From a call's arrival to its answer.", { call }),
      );
  }

  private commonMetrics(): Metric[] {
    const { safeStates } = this.parts;
    const { user, system } = process.cpuUsage();
    const calls = [...this.endpoint.calls].flatMap(([call, outcomes]) =>
      [...outcomes].map(([outcome, count]) =>
        counter("calls", "Calls answered, by outcome.", count, { call, outcome }),
      ),
    );
    return [
      gauge("process_resident_memory_bytes", "Resident memory of the device's process.", process.memoryUsage.rss()),
      gauge(
        "process_start_time_seconds",
        "Unix time at which the device's process started.",
        performance.timeOrigin / 1000,
      ),
      counter("process_cpu_seconds", "CPU time used by the device's process.", (user + system) / 1e6),
      gauge(
        "settings_unsaved_files",
        "Files of settings that this process could not write, and keeps trying to.",
        unsavedFileCount(),
      ),
      ...(safeStates
        ? [gauge("safe_state_owed", "Whether the device has yet to be made safe.", safeStates.isOwed)]
        : []),
      ...calls,
    ];
  }
}
