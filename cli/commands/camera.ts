import { Option, type Command } from "commander";
import type { Camera, CameraStatus, SnapshotOptions } from "#client";
import { count, seconds, wholeNumbers } from "../arguments.js";
import { addValueCommands, withLab, type Context } from "../client-command.js";
import { columns, note } from "../output.js";
import { addCalibrateCommand, describeCalibration } from "./calibrate.js";
import { featureLines, matchesSearch } from "./feature-lines.js";
import { addSaveOptions, saveOptionsOf, type SaveFlags } from "./save-options.js";

export interface CameraFlag {
  camera?: string;
}

export const cameraOption = (): Option => new Option("-c, --camera <name>", "which camera, if the lab has several");
export const cameraOf = ({ lab, options }: Context<CameraFlag>): Promise<Camera> => lab.camera(options.camera);

const frameCount = (frames: number): string => (frames === 1 ? "1 frame" : `${frames} frames`);

export function cameraState({ connected, acquiring, armedFrames, error }: CameraStatus): string {
  if (!connected) return error ? `offline: ${error}` : "disconnected";
  if (armedFrames > 0 && !error) return `armed: each trigger takes ${frameCount(armedFrames)}`;
  if (acquiring) return error ? `waiting for frames after a failure: ${error}` : "acquiring";
  return error ? `failed: ${error}` : "stopped";
}

function statusLines(status: CameraStatus): string[] {
  const { roi, binning } = status;
  // It has never been opened, so nothing more is known.
  if (!status.connected && !status.model)
    return columns([
      ["camera", status.name],
      ["state", cameraState(status)],
    ]);
  return columns([
    ["camera", `${status.name} (${status.model})`],
    ["state", cameraState(status)],
    ["exposure", `${status.exposureS} s`],
    [
      "region",
      `x ${roi!.x0} to ${roi!.x1}, y ${roi!.y0} to ${roi!.y1} of ${status.detectorWidth}x${status.detectorHeight}, binned ${binning!.x}x${binning!.y}`,
    ],
    [
      "frames",
      `${status.frameWidth}x${status.frameHeight} ${status.dtype}, ${status.framesAcquired} acquired, ${status.framesLost} lost`,
    ],
    ...(status.calibration ? [["pixel", describeCalibration(status.calibration)]] : []),
    ...(status.color
      ? [["colour", `${status.color} (filters, and programs that do not ask for colour, get its luminance)`]]
      : []),
    ...status.warnings.map((warning) => ["warning", warning]),
  ]);
}

function showing<Options>(
  act: (camera: Camera, options: Options) => Promise<CameraStatus>,
): ReturnType<typeof withLab> {
  return withLab<CameraFlag & Options>(async (context) => {
    const status = await act(await cameraOf(context), context.options);
    context.print(status, statusLines(status));
  });
}

export function addCameraCommands(program: Command): void {
  const camera = program.command("camera").description("set up, start and stop a camera").addOption(cameraOption());
  camera
    .command("status")
    .description("show the camera's state")
    .action(showing((found) => found.status()));
  camera
    .command("start")
    .description("start acquiring")
    .action(showing((found) => found.start()));
  camera
    .command("stop")
    .description("stop acquiring")
    .action(showing((found) => found.stop()));
  camera
    .command("arm")
    .description("make the camera expose only when it is triggered")
    .option("--frames <count>", "how many frames each trigger takes; by default 1", count)
    .action(showing<{ frames?: number }>((found, { frames }) => found.arm({ frames })));
  camera
    .command("trigger")
    .description("take the frames that the camera is armed for, and wait for them")
    .option("--timeout <time>", "how long each may take, beyond three frame periods; by default 10 s", seconds)
    .action(
      withLab<CameraFlag & { timeout?: number }>(async (context) => {
        const taken = await (await cameraOf(context)).trigger({ timeoutS: context.options.timeout });
        const { firstIndex, lastIndex, lost } = taken;
        if (lost > 0) note(`The camera took ${frameCount(lost)} more, in place of what was lost on the way.`);
        context.print(taken, `Took ${frameCount(lastIndex + 1 - firstIndex - lost)}, up to frame ${lastIndex}.`);
      }),
    );
  camera
    .command("disarm")
    .description("put an armed camera back as it was: running or stopped")
    .action(showing((found) => found.disarm()));
  camera
    .command("configure")
    .description("change the exposure, the region or the camera's binning; values out of range are clipped")
    .option("--exposure <time>", "such as 0.02 or 20ms", seconds)
    .option("--roi <x0,x1,y0,y1>", "in detector pixels, ends exclusive", wholeNumbers(["x0", "x1", "y0", "y1"]))
    .option("--binning <x,y>", "such as 2,2", wholeNumbers(["x", "y"]))
    .action(
      showing<{ exposure?: number; roi?: [number, number, number, number]; binning?: [number, number] }>(
        (found, { exposure, roi, binning }) =>
          found.configure({
            exposureS: exposure,
            roi: roi && { x0: roi[0], x1: roi[1], y0: roi[2], y1: roi[3] },
            binning: binning && { x: binning[0], y: binning[1] },
          }),
      ),
    );
  addSaveOptions(camera.command("snapshot"))
    .description("save the displayed image")
    .option("--source <image>", "standard, filtered, the name of a chain, or camera")
    .option("--new-frame", "take a new frame for it, also if the camera is stopped")
    .action(
      withLab<CameraFlag & SaveFlags & Pick<SnapshotOptions, "source" | "newFrame">, [string | undefined]>(
        async (context, path) => {
          const { source, newFrame } = context.options;
          const found = await cameraOf(context);
          const { acquiring } = await found.status();
          const saved = await found.snapshot({ ...saveOptionsOf(path, context.options), source, newFrame });
          saved.warnings.forEach(note);
          if (!acquiring && !newFrame)
            note("The camera is stopped, so this is an old image. --new-frame takes a new one.");
          context.print(saved, `Saved ${saved.path}`);
        },
      ),
    );
  camera
    .command("features")
    .description("list the camera's own settings, readings and commands")
    .argument("[search]", "only those with this in their name, label, category or description")
    .action(
      withLab<CameraFlag, [string | undefined]>(async (context, search = "") => {
        const all = await (await cameraOf(context)).features();
        const features = all.filter((feature) => matchesSearch(feature, search));
        const none = all.length > 0 ? `None of its ${all.length} features matches.` : "The camera has no features.";
        context.print(features, features.length > 0 ? featureLines(features) : none);
      }),
    );
  camera
    .command("feature")
    .description("read or set one of the camera's features, or run a command")
    .argument("<name>", "such as BlackLevel")
    .argument("[value]", 'it is kept as features/<name>, until it is set to ""')
    .action(
      withLab<CameraFlag, [string, string | undefined]>(async (context, name, wanted) => {
        const found = await cameraOf(context);
        const value = await (wanted === undefined ? found.feature(name) : found.setFeature(name, wanted));
        context.print({ name, value }, value);
      }),
    );
  addCalibrateCommand(camera);
  addValueCommands(camera, cameraOf, "binning/x=2 binning/y=2 binning/enabled=true");
}
