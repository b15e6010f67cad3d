import { isDeepStrictEqual } from "node:util";
import { hasCode, LabrigError, log, messageOf, reportedElsewhere, Serial, Signal } from "#base";
import type { Calibration, CameraStatus, FrameRange } from "#contract";
import type { CameraInfo, Limits, LightPath, SamplePosition } from "#devices";
import { describeFormat, FrameRing, sameFormat, type FrameFormat } from "#frames";
import { FrameCounters, talliedSinceLastFrame, type Counts } from "./acquisition/counts.js";
import type { AcquisitionFailure, Applied } from "./acquisition/driver-host.js";
import { AcquisitionHistory, type Acquisition } from "./acquisition/history.js";
import {
  binningInEffect,
  fitSettings,
  giveSameFrames,
  initialSettings,
  outputFormat,
  pixelSettings,
  UNSEEN,
  type CameraSettings,
} from "./acquisition/settings.js";
import { Arming } from "./arming.js";
import type { Calibrator } from "./calibration/calibrator.js";
import { frameCalibration } from "./calibration/geometry.js";
import { FREE_RUN, runOf, type ArmedRun, type CameraState, type Run } from "./camera-state.js";
import { statusOf } from "./camera-status.js";
import type { DriverCalls, DriverEvents, DriverLink } from "./driver-thread.js";

const OPENING = "It is being opened.";

export interface CameraSetup {
  name: string;
  isHardware: boolean;
  /** The lab starts without the camera, which is opened when it turns up. */
  mayBeAbsent: boolean;
  /** Whether to start the camera as soon as it is open. */
  wasRunning: boolean;
  calibrator?: Calibrator;
  /** `counts` is the memory in which the driver's side counts frames. */
  linkDriver(counts: Float64Array, events: DriverEvents): DriverLink;
}

/** What the camera needs to know of, and tell to, the rest of its service. */
export interface CameraListener {
  isRecording(): boolean;
  /** `info`, and perhaps `ring`, are new. Returns the settings that this camera should have. */
  onNewCamera(): Promise<CameraSettings>;
  /** The acquisition's first frame comes only after this has resolved. */
  onAcquisition(acquisition: Acquisition): Promise<void>;
  /** An acquisition has ended with these frames lost, so no later frame will show the gap. */
  onLostAtEnd(lost: FrameRange): void;
  /** An acquisition started or stopped, or the settings or the connection changed. */
  onChange(): void;
  /** No more frames will come, and nobody asked for that. */
  onLost(reason: string): Promise<void>;
  /** The driver's thread has hung or crashed, and only a new process can help. */
  onBroken(reason: string): void;
}

/** What tells one camera from another at the same address. */
function identityOf({ model, width, height, features, warnings }: CameraInfo): object {
  return { model, width, height, features: Object.keys(features), warnings };
}

/** A camera's state, and the order of the commands that change it. The driver is in another thread. */
export class Camera {
  readonly name: string;
  readonly isHardware: boolean;
  readonly mayBeAbsent: boolean;
  /** Notified for new frames, and for each change of state. */
  readonly frameArrived = new Signal();
  /** Label a frame from here, by its `acquisitionId`. `settings` may have changed since it was taken. */
  readonly acquisitions = new AcquisitionHistory<Acquisition>();
  readonly arming: Arming;
  readonly calibrator?: Calibrator;
  readonly faults = { count: 0, last: "" };
  state: CameraState;
  /** Empty until the camera is first opened, since its size decides the ring's. */
  ring = FrameRing.allocate(0);
  info = UNSEEN;
  canArm = false;
  acquisitionId = 0;
  frameInfo = false;
  /** The settings in force, and what follows from them. */
  settings = initialSettings(UNSEEN);
  framePeriodS = 0;
  limits: Record<string, Limits> = {};
  checksStatusLine = false;
  /** Resolves once a simulated camera knows where its sample is, and how it is lit. */
  sampleMoved?: Promise<void>;
  /** The last request. It keeps the edge of a region that a binning cuts off, for when the binning changes. */
  private requested = this.settings;
  /** `requested` within the camera's limits, of which the camera made `settings`. */
  private asked = this.settings;
  private readonly commands = new Serial();
  private readonly driver: DriverLink;
  private readonly counters = new FrameCounters();
  private acquiredAtLastCheck = 0;
  /** The last acquisition error. Cleared when a frame arrives. */
  private failure = "";

  constructor(
    setup: CameraSetup,
    private readonly listener: CameraListener,
  ) {
    this.name = setup.name;
    this.isHardware = setup.isHardware;
    this.mayBeAbsent = setup.mayBeAbsent;
    this.calibrator = setup.calibrator;
    this.state = { name: "offline", reason: OPENING, resume: setup.wasRunning ? FREE_RUN : undefined };
    this.arming = new Arming(this, () => listener.isRecording());
    this.driver = setup.linkDriver(this.counters.memory, {
      onFailure: (failure) => this.onFailure(failure),
      onBroken: (reason) => {
        this.goOffline(reason);
        listener.onBroken(reason);
      },
    });
  }

  get connected(): boolean {
    return this.state.name === "stopped" || this.state.name === "acquiring";
  }

  /** An armed camera is acquiring too. */
  get acquiring(): boolean {
    return this.state.name === "acquiring";
  }

  get armed(): ArmedRun | undefined {
    const { state } = this;
    return state.name === "acquiring" && state.run.mode === "armed" ? state.run : undefined;
  }

  /** Whether frames come without labrig asking for them. */
  get runsFreely(): boolean {
    return this.acquiring && !this.armed;
  }

  get format(): FrameFormat {
    return outputFormat(this.info, this.settings);
  }

  /** Of the frames that the settings in force give. Undefined while the pixel size is not known. */
  get calibration(): Calibration | undefined {
    const sensor = this.calibrator?.current;
    return sensor && frameCalibration(sensor, this.info, this.settings);
  }

  /** The present acquisition, or for a stopped camera the one that a start would begin. */
  get inForce(): Acquisition {
    const { acquisitionId: id, info, settings, framePeriodS, format, calibration } = this;
    return { id, info, settings, pixelSettings: pixelSettings(info, settings), framePeriodS, format, calibration };
  }

  /** How many of the camera's frames go into one that is streamed. */
  get timeBinning(): number {
    return binningInEffect(this.info, this.settings).time;
  }

  /** In the present acquisition. */
  get counts(): Counts {
    return this.counters.present;
  }

  /** Since the process started. */
  get totals(): Counts {
    return this.counters.totals;
  }

  /** The frames that the running acquisition has lost since its last good one, as streams count them. */
  get lostSinceLastFrame(): FrameRange | undefined {
    const { acquisitionId, counts, timeBinning } = this;
    const first = Math.floor(counts.acquired / timeBinning);
    const last = Math.floor((counts.acquired + talliedSinceLastFrame(counts)) / timeBinning) - 1;
    return this.acquiring && last >= first ? { acquisitionId, first, last } : undefined;
  }

  get error(): string {
    if (this.state.name === "offline") return this.state.reason;
    return this.connected ? this.failure : "";
  }

  status(): CameraStatus {
    return statusOf(this);
  }

  /** Runs `job` while no command can change the camera. */
  steady<T>(job: () => T | Promise<T>): Promise<T> {
    return this.commands.run(job);
  }

  /** Calls the driver of a connected camera. Use it only within `steady`, so that no two calls overlap. */
  callDriver<T>(job: (driver: DriverCalls) => Promise<T>): Promise<T> {
    this.checkConnected();
    return this.driver.call(job);
  }

  /**
   * Clips the settings and puts them in force. A running acquisition restarts, so that none mixes two settings.
   * A camera that has been seen and is offline gets them when it is back.
   */
  async change(changes: Partial<CameraSettings>): Promise<void> {
    if (this.info === UNSEEN) this.checkConnected();
    return this.commands.run(async () => {
      const { info, asked } = this;
      const features = { ...this.requested.features, ...changes.features };
      const requested = { ...this.requested, ...changes, features };
      const next = fitSettings(info, requested);
      if (isDeepStrictEqual(next, asked)) {
        this.requested = requested;
        return;
      }
      if (!sameFormat(outputFormat(info, next), outputFormat(info, asked))) this.checkRecording(next);
      if (!this.connected) this.settings = next;
      else if (giveSameFrames(info, next, asked)) await this.changeWhileRunning(next);
      else await this.reconfigure(next);
      this.requested = requested;
      this.asked = next;
      this.announce();
    });
  }

  /** A camera that a user has armed stays armed. One that a scan has armed runs freely from now on. */
  async start(): Promise<void> {
    // An attempt to open an absent camera can hold the queue for seconds.
    if (this.state.name === "offline") this.checkConnected();
    await this.arming.giveWay();
    return this.commands.run(async () => {
      this.checkConnected();
      if (!this.acquiring) await this.switchTo(FREE_RUN);
    });
  }

  /**
   * Begins a new acquisition in place of the present one, and returns the ring's number for its first block.
   * Undefined if the camera is not acquiring, or if it would put a break into a recording.
   */
  restart(): Promise<number | undefined> {
    return this.commands.run(() => {
      const { state } = this;
      return state.name === "acquiring" && !this.listener.isRecording() ? this.switchTo(state.run) : undefined;
    });
  }

  /** Begins an acquisition, in place of any other, and returns the ring's number for its first block. Within `steady`. */
  async switchTo(run: Run): Promise<number> {
    const wasAcquiring = this.acquiring;
    try {
      if (wasAcquiring) await this.stopDriver();
      const firstBlock = this.ring.head;
      await this.launch(run);
      this.announce();
      return firstBlock;
    } catch (error) {
      if (wasAcquiring) await this.lose(messageOf(error));
      throw error;
    }
  }

  /** Changes what the camera is to do, where the driver need not know. Within `steady`. */
  replaceRun(run: Run | undefined): void {
    const { state } = this;
    if (state.name === "offline") this.state = { ...state, resume: run };
    else if (state.name === "acquiring" && run) this.state = { ...state, run };
    this.announce();
  }

  stop(): Promise<void> {
    return this.commands.run(() => this.endAcquisition());
  }

  /** Like `stop`, within `steady`. An offline camera will not resume. */
  async endAcquisition(): Promise<void> {
    if (!runOf(this.state)) return;
    if (this.acquiring) await this.stopDriver().catch((error: unknown) => this.lose(messageOf(error)));
    this.state = this.state.name === "offline" ? { ...this.state, resume: undefined } : { name: "stopped" };
    this.announce();
  }

  connect(): Promise<void> {
    return this.commands.run(() => {
      if (this.state.name === "disconnected") this.state = { name: "offline", reason: "" };
      return this.open();
    });
  }

  disconnect(): Promise<void> {
    return this.commands.run(async () => {
      await this.endAcquisition();
      await this.listener.onLost("The camera was disconnected.");
      await this.driver.call((driver) => driver.close());
      this.state = { name: "disconnected" };
      this.announce();
    });
  }

  /** Checks that a connected camera is still there, or tries to open one that is offline. Never fails. */
  checkConnection(): Promise<void> {
    const check = async (): Promise<void> => {
      if (!this.connected) return this.open();
      const isSilent = this.counts.acquired === this.acquiredAtLastCheck;
      this.acquiredAtLastCheck = this.counts.acquired;
      await this.driver.call((driver) => driver.check(isSilent)).catch((error: unknown) => this.lose(messageOf(error)));
    };
    return this.commands.run(check).catch(reportedElsewhere);
  }

  /** Call it when the ring has new frames. */
  onFrames(): void {
    this.frameArrived.notify();
    if (!this.failure || !this.acquiring || this.counts.acquired === 0) return;
    this.failure = "";
    this.announce();
  }

  /** Shows a fault until frames come. */
  noteFault(reason: string): void {
    if (reason !== this.failure) log(reason);
    this.faults.count++;
    this.faults.last = reason;
    this.failure = reason;
    if (this.state.name === "offline") this.state = { ...this.state, reason };
  }

  checkConnected(): void {
    if (this.connected) return;
    const state =
      this.state.name === "offline"
        ? `offline. ${this.state.reason}`
        : "disconnected. Press its connect button: labrig camera set connect=true";
    throw new LabrigError("not_ready", `Camera "${this.name}" is ${state}`);
  }

  moveSample(position: SamplePosition): void {
    this.sampleMoved = this.driver.call((driver) => driver.moveSample(position)).catch(reportedElsewhere);
  }

  lightSample(path: LightPath): void {
    this.sampleMoved = this.driver.call((driver) => driver.lightSample(path)).catch(reportedElsewhere);
  }

  close(): Promise<void> {
    return this.commands.run(async () => {
      await this.endAcquisition();
      await this.driver.call((driver) => driver.close());
      this.state = { name: "disconnected" };
      await this.driver.close();
    });
  }

  private announce(): void {
    this.frameArrived.notify();
    this.listener.onChange();
  }

  private checkRecording(next: CameraSettings, before: FrameFormat = this.format): void {
    const format = outputFormat(this.info, next);
    if (!this.listener.isRecording() || sameFormat(format, before)) return;
    throw new LabrigError(
      "busy",
      `Camera "${this.name}" is recording ${describeFormat(before)} frames, and this would make them ${describeFormat(format)}. Stop the recording first.`,
    );
  }

  /** The driver's thread does not hear of binning that has no effect, so `binning` is given apart. */
  private adopt(applied: Applied, binning = this.settings.binning): void {
    this.settings = { ...applied.settings, binning };
    this.framePeriodS = applied.periodS;
    this.limits = applied.limits;
    this.checksStatusLine = applied.checksStatusLine;
  }

  private async apply(settings: CameraSettings): Promise<void> {
    this.adopt(await this.driver.call((driver) => driver.configure(settings)), settings.binning);
  }

  /** For live settings, and binning that is switched off. If the camera refuses one, it gets the old ones back. */
  private async changeWhileRunning({ features, binning }: CameraSettings): Promise<void> {
    try {
      this.adopt(await this.driver.call((driver) => driver.setLive(features)), binning);
    } catch (error) {
      // The caller gets the first error, and the check of the connection finds a camera that has gone.
      await this.driver.call((driver) => driver.setLive(this.asked.features)).catch(reportedElsewhere);
      throw error;
    }
  }

  /** If the camera refuses, it goes on as it was. */
  private async reconfigure(next: CameraSettings): Promise<void> {
    const { format } = this;
    const run = runOf(this.state);
    let refusal: unknown;
    try {
      if (run) await this.stopDriver();
      try {
        await this.apply(next);
        this.checkRecording(this.settings, format);
      } catch (error) {
        refusal = error;
        await this.apply(this.asked);
      }
      if (run) await this.launch(run);
    } catch (error) {
      await this.lose(messageOf(error));
      throw error;
    }
    if (!refusal) return;
    this.announce();
    throw refusal;
  }

  private async open(): Promise<void> {
    if (this.state.name !== "offline") return;
    try {
      await this.openDriver();
      await this.restoreSettings();
      const isNews = this.isHardware ? this.error !== this.failure : ![OPENING, ""].includes(this.error);
      const run = runOf(this.state);
      const wouldLight = run?.mode === FREE_RUN.mode && this.info.lightsSample;
      if (wouldLight) log("The camera is not started again, since that would open a shutter. Start it yourself.");
      if (run && !wouldLight) await this.launch(run);
      else this.state = { name: "stopped" };
      if (isNews) log(`${this.info.model} is connected.`);
    } catch (error) {
      await this.driver.call((driver) => driver.close());
      const reason = messageOf(error);
      if (this.mayBeAbsent && reason !== this.error) log(`The camera is offline. ${reason}`);
      this.state = { name: "offline", reason, resume: runOf(this.state) };
      this.announce();
      throw error;
    }
    this.announce();
  }

  private async openDriver(): Promise<void> {
    const { info, canArm, ringMemory } = await this.driver.call((driver) => driver.open());
    if (this.info === UNSEEN) this.ring = new FrameRing(ringMemory);
    this.canArm = canArm;
    if (isDeepStrictEqual(identityOf(info), identityOf(this.info))) return;
    this.info = info;
    this.settings = initialSettings(info);
    this.limits = {};
    this.requested = await this.listener.onNewCamera();
    this.asked = fitSettings(info, this.requested);
  }

  /** Settings that the camera refuses must not keep it offline, where nobody could change them. */
  private async restoreSettings(): Promise<void> {
    try {
      await this.apply(this.asked);
    } catch (error) {
      if (!hasCode(error, "out_of_range", "invalid_argument")) throw error;
      await this.apply(initialSettings(this.info));
      this.requested = initialSettings(this.info);
      this.asked = this.requested;
      this.state = { name: "offline", reason: this.error };
      this.noteFault(`The camera refused its settings, and has its initial ones. ${messageOf(error)}`);
    }
  }

  private async launch(run: Run): Promise<void> {
    this.counters.reset();
    // From the clock, so that ids keep growing across restarts of the process.
    this.acquisitionId = Math.max(this.acquisitionId + 1, Date.now());
    this.adopt(await this.driver.call((driver) => driver.prepare()));
    const acquisition = this.inForce;
    this.acquisitions.add(acquisition.id, acquisition);
    await this.listener.onAcquisition(acquisition);
    // A camera that has been swapped for another may no longer be one that can be armed.
    const possible = this.canArm ? run : FREE_RUN;
    await this.driver.call((driver) => driver.start(acquisition.id, possible.mode));
    this.state = { name: "acquiring", run: possible };
  }

  private async stopDriver(): Promise<void> {
    // Before the stop, which itself may cut a frame short.
    const lost = this.lostSinceLastFrame;
    await this.driver.call((driver) => driver.stop());
    if (lost) this.listener.onLostAtEnd(lost);
  }

  private goOffline(reason: string): void {
    this.state = { name: "offline", reason, resume: runOf(this.state) };
    this.noteFault(reason);
  }

  /** A real camera is closed, so that it can be opened afresh. Any other is only stopped. */
  private async lose(reason: string): Promise<void> {
    if (!this.connected) return;
    if (this.isHardware) {
      this.goOffline(reason);
      // Only frames show that an acquisition's trouble is over, but for a camera at rest it is enough to be back.
      if (!runOf(this.state)) this.failure = "";
    } else {
      this.state = { name: "stopped" };
      this.noteFault(reason);
    }
    // Before the change is told, which would end the recording for a lesser reason.
    await this.listener.onLost(reason);
    this.announce();
    await this.driver.call((driver) => (this.isHardware ? driver.close() : driver.stop()));
  }

  private onFailure({ acquisitionId, message }: AcquisitionFailure): void {
    this.commands
      .run(() => (acquisitionId === this.acquisitionId ? this.lose(message) : undefined))
      .catch((error: unknown) => log(messageOf(error)));
  }
}
