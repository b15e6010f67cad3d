// Stands for a camera in a Python host.
import { waitAtMost } from "#base";
import {
  checkedCamera,
  isFreeName,
  type CameraConfig,
  type CameraDriver,
  type CameraInfo,
  type FrameSink,
  type Tally,
} from "#devices";
import { deviceError, HostConnection } from "./connection.js";
import { FrameIntake, type CameraEvent } from "./frame-intake.js";

const DEFAULT_CALL_TIMEOUT_S = 30;
/** Shares of the service's deadline, at which it would restart the camera's whole process. */
const SHARE = { inHost: 0.7, here: 0.95 };

interface Outline {
  info: CameraInfo;
  canArm: boolean;
  listed: string[];
}

export async function openCamera(name: string, config: CameraConfig): Promise<CameraDriver> {
  const deadlineS = config.call_timeout_s ?? DEFAULT_CALL_TIMEOUT_S;
  const { host, outline } = await HostConnection.open<Outline>({
    kind: "camera",
    name,
    config,
    timeoutS: SHARE.inHost * deadlineS,
    openTimeoutS: SHARE.here * deadlineS,
    toError: deviceError,
  });
  const intake = new FrameIntake(host);
  host.onEvent = (event: CameraEvent) => intake.take(event);
  host.onLost = (message) => intake.take({ failed: { message } });

  async function call<Result = void>(method: string, ...args: unknown[]): Promise<Result> {
    const answer = host.call<Result>(method, ...args);
    // The second wait is for an answer that came while this process was held up, and has not been read yet.
    const isInTime = (await waitAtMost(answer, SHARE.here * deadlineS * 1000)) || (await waitAtMost(answer, 10));
    if (!isInTime) host.abandon(`The driver's Python process did not answer within ${deadlineS} s.`);
    return answer;
  }

  async function begin(sink: FrameSink, tally: Tally, isArmed: boolean): Promise<void> {
    intake.begin(sink, tally);
    await call("start", isArmed);
  }

  // A maker's name may be one of labrig's own. Such a feature is only listed.
  const listedValues = Object.entries(outline.info.listedValues ?? {}).filter(([feature]) => isFreeName(feature));
  const camera: CameraDriver = {
    info: { ...outline.info, listedValues: Object.fromEntries(listedValues) },
    configure: (settings) => call("configure", settings),
    limits: () => call("limits"),
    start: (sink, tally) => begin(sink, tally, false),
    stop: () => call("stop").finally(() => intake.end()),
    check: () => call("check"),
    close: () => host.close().finally(() => intake.close()),
    getFeature: (feature) => call("get", feature),
    setFeature: (feature, value) => call("set", feature, value),
  };
  if (outline.canArm) {
    camera.arm = (sink, tally) => begin(sink, tally, true);
    camera.trigger = (count) => call("trigger", count);
  }
  if (outline.info.requestsSettings)
    camera.requestedSettings = (failure) => call("requested_settings", failure ?? null);
  if (outline.listed.length > 0) {
    camera.listFeatures = () => outline.listed;
    camera.describeFeature = (feature) => call("describe", feature);
  }
  return checkedCamera(camera, config.traits.python!.class);
}
