// Runs the driver, bins its frames and writes the ring. Nothing here touches the broker.
import { hasCode, LabrigError, log, messageOf, MiB, onlyCleanup, quote } from "#base";
import type { Json } from "#contract";
import { driverFormat, settingsAmong } from "#devices";
import type {
  CameraDriver,
  CameraInfo,
  FeatureState,
  FeatureValue,
  Granted,
  Limits,
  LightPath,
  SamplePosition,
} from "#devices";
import { FrameRing } from "#frames";
import type { Run } from "../camera-state.js";
import { binningFor } from "./binning.js";
import { counting } from "./counts.js";
import { outputFormat, type CameraSettings } from "./settings.js";
import { BinningSink, leastRingBytes, ringSink } from "./sinks.js";

const DEFAULT_RING_MB = 256;
const MAX_RING_BYTES = 4000 * MiB;

export interface AcquisitionFailure {
  acquisitionId: number;
  message: string;
}

export interface HostSetup {
  openDriver(): Promise<CameraDriver>;
  onFailure(acquisitionId: number, error: unknown): void;
  counts: Float64Array;
  ringMb?: number;
}

/** The settings in force, and what follows from them. A kept feature that the camera did not take is left out. */
export interface Applied {
  settings: CameraSettings;
  periodS: number;
  limits: Record<string, Limits>;
  checksStatusLine: boolean;
}

/** What a camera has been given since it was opened. */
interface Session {
  driver: CameraDriver;
  /** Undefined until the first `configure`, which restores the stored ones. */
  sentKept?: Record<string, string>;
  refusedKept: Set<string>;
  /** The live settings, as the camera has them. */
  live: Record<string, FeatureValue>;
}

export class DriverHost {
  private session?: Session;
  private ring?: FrameRing;
  private position?: SamplePosition;
  private lightPath?: LightPath;
  private applied!: Applied;

  constructor(private readonly setup: HostSetup) {}

  async open(): Promise<{ info: CameraInfo; canArm: boolean; ringMemory: SharedArrayBuffer }> {
    const driver = await this.setup.openDriver();
    // From here on `close` lets go of it, whatever fails.
    this.session = { driver, refusedKept: new Set(), live: {} };
    const { info } = driver;
    const leastBytes = leastRingBytes(info);
    const mostBytes = this.ring?.capacityBytes ?? MAX_RING_BYTES;
    if (leastBytes > mostBytes) {
      throw new LabrigError(
        "out_of_range",
        `Frames of ${info.width}x${info.height} are too large: the most is ${Math.floor((info.width * info.height * mostBytes) / leastBytes)} pixels${this.ring ? " until labrig is started again" : ""}.`,
      );
    }
    this.ring ??= FrameRing.allocate(Math.max((this.setup.ringMb ?? DEFAULT_RING_MB) * MiB, leastBytes));
    if (this.position) driver.moveSample?.(this.position);
    if (this.lightPath) driver.lightSample?.(this.lightPath);
    return { info, canArm: driver.arm !== undefined, ringMemory: this.ring.memory };
  }

  /** Lets go of a camera that has failed too. */
  async close(): Promise<void> {
    await this.stop().catch(onlyCleanup);
    const { session } = this;
    this.session = undefined;
    await session?.driver.close();
  }

  /** Kept features go first, since they can move the limits of all else. */
  async configure({ binning, keptFeatures, ...settings }: CameraSettings): Promise<Applied> {
    const taken = await this.sendKept(keptFeatures);
    const granted = await this.driver.configure(settings);
    const readBack: Record<string, string> = {};
    for (const name of taken) readBack[name] = String((await this.readFeature(name)) ?? "");
    this.note(granted, { binning, keptFeatures: readBack });
    return this.setLive(settings.features);
  }

  /** Sends the live settings among these that the camera does not have yet. It may be running. */
  async setLive(features: CameraSettings["features"]): Promise<Applied> {
    const { driver, live } = this.session!;
    for (const [name, setting] of settingsAmong(driver.info.features)) {
      const wanted = features[name]!;
      if (!setting.live || live[name] === wanted) continue;
      await driver.setFeature!(name, wanted);
      // One setting can move another.
      for (const other of new Set([name, ...Object.keys(live)]))
        live[other] = (await this.readFeature(other)) ?? (other === name ? wanted : live[other]!);
    }
    const { settings } = this.applied;
    const limits = (await driver.limits?.()) ?? {};
    this.applied = { ...this.applied, limits, settings: { ...settings, features: { ...settings.features, ...live } } };
    return this.applied;
  }

  /** Returns the settings that the frames of the next `start` will have. */
  async prepare(): Promise<Applied> {
    const { driver } = this;
    if (driver.prepare) this.note(await driver.prepare(), this.applied.settings);
    return this.applied;
  }

  async start(acquisitionId: number, mode: Run["mode"]): Promise<void> {
    const { driver } = this;
    const { settings, periodS } = this.applied;
    const source = driverFormat(driver.info, settings);
    const binning = binningFor(settings.binning, source);
    const fail = (error: unknown): void => this.setup.onFailure(acquisitionId, error);
    const format = outputFormat(driver.info, settings);
    const toRing = ringSink(this.ring!, format, acquisitionId, periodS * binning.time, fail);
    const sink = binning.enabled ? new BinningSink(source, periodS, binning, toRing) : toRing;
    const [counted, tally] = counting(this.setup.counts, sink);
    if (mode === "armed") await driver.arm!(counted, tally);
    else await driver.start(counted, tally);
  }

  async trigger(count: number): Promise<void> {
    await this.driver.trigger!(count);
  }

  async stop(): Promise<void> {
    await this.session?.driver.stop();
  }

  /** An answer at all shows that the thread is not stuck. */
  async check(askCamera: boolean): Promise<void> {
    if (askCamera) await this.driver.check?.();
  }

  async listFeatures(): Promise<string[]> {
    return (await this.driver.listFeatures?.()) ?? [];
  }

  async describeFeature(name: string): Promise<FeatureState> {
    if (!this.driver.describeFeature) throw noSuchFeature(name);
    return this.driver.describeFeature(name);
  }

  async readFeature(name: string): Promise<FeatureValue | null> {
    return (await this.driver.getFeature?.(name)) ?? null;
  }

  async runCommand(name: string): Promise<void> {
    await this.driver.setFeature!(name, true);
  }

  async requestedSettings(failure?: string): Promise<Record<string, Json>> {
    return (await this.driver.requestedSettings?.(failure)) ?? {};
  }

  moveSample(position: SamplePosition): void {
    this.position = position;
    this.session?.driver.moveSample?.(position);
  }

  lightSample(path: LightPath): void {
    this.lightPath = path;
    this.session?.driver.lightSample?.(path);
  }

  private get driver(): CameraDriver {
    return this.session!.driver;
  }

  private note(granted: Granted, { binning, keptFeatures }: Pick<CameraSettings, "binning" | "keptFeatures">): void {
    const features = { ...granted.settings.features, ...this.session!.live };
    this.applied = {
      settings: { ...granted.settings, features, binning, keptFeatures },
      periodS: granted.periodS,
      limits: this.applied?.limits ?? {},
      checksStatusLine: granted.checksStatusLine ?? false,
    };
  }

  /** Returns the names that the camera has taken. One that it no longer takes must not keep it from opening. */
  private async sendKept(kept: Record<string, string>): Promise<string[]> {
    const session = this.session!;
    const { driver, refusedKept } = session;
    const isRestoring = !session.sentKept;
    session.sentKept ??= {};
    const sent = session.sentKept;
    for (const name in sent) if (!Object.hasOwn(kept, name)) delete sent[name];
    for (const [name, value] of Object.entries(kept)) {
      if (sent[name] === value) continue;
      try {
        if (!driver.describeFeature) throw noSuchFeature(name);
        await driver.setFeature!(name, value);
        refusedKept.delete(name);
      } catch (error) {
        if (!isRestoring || hasCode(error, "device_error")) throw error;
        log(`The stored value features/${name} is not in force. ${messageOf(error)}`);
        refusedKept.add(name);
      }
      sent[name] = value;
    }
    return Object.keys(kept).filter((name) => !refusedKept.has(name));
  }
}

function noSuchFeature(name: string): LabrigError {
  return new LabrigError("not_found", `The camera has no feature ${quote(name)}. "labrig camera features" lists them.`);
}
