import type { Json, OnConflict, Recording } from "#contract";
import { frameBytes } from "#frames";
import { FORMAT_NAMES, type FormatName } from "#storage";
import {
  boolean,
  choice,
  integer,
  text,
  where,
  type Stored,
  type StoredOptions,
  type ValueTree,
  type ValueType,
} from "#values";
import type { Camera } from "../camera.js";
import { pretriggerCapacity } from "./recorder/pretrigger.js";
import type { RecorderProxy } from "./recorder-proxy.js";

export const IMAGE_SOURCES = ["standard", "filtered"] as const;
export type ImageSource = (typeof IMAGE_SOURCES)[number];

export interface NameValues {
  path: Stored<string>;
  makeFolder: Stored<boolean>;
  addDatetime: Stored<boolean>;
  format: Stored<FormatName>;
}

export interface SaveValues {
  save: NameValues & {
    onConflict: Stored<OnConflict>;
    limitFrames: Stored<boolean>;
    frames: Stored<number>;
    split: Stored<boolean>;
    framesPerFile: Stored<number>;
    settings: Stored<boolean>;
    mode: Stored<"continuous" | "single_shot">;
    background: Stored<"none" | "background" | "all">;
  };
  snapshot: NameValues & { useSavePath: Stored<boolean>; source: Stored<string> };
  /** 0 while the buffer is off. */
  pretriggerFrames(): number;
}

/** What the tree's buttons and switches set off. */
export interface SaveActions {
  record(): Promise<unknown>;
  snapshot(): Promise<unknown>;
  applyPretrigger(): Promise<void>;
  /** Throws unless a snapshot can have this source. */
  checkSource(source: string): Promise<void>;
}

export const fileName = where(
  text(),
  (path) => /[^\s./\\]/.test(path.split(/[/\\]/).at(-1)!),
  "one that ends in a file name",
);

/** It offers the usual sources, and takes any that a call does, such as the name of a chain. */
const anySource: ValueType<string> = { ...text(), kind: "choice", choices: IMAGE_SOURCES };

/** What the camera says of every recording is no issue of this one. */
function issueOf(recording: Recording | undefined, { warnings: always = [] }: Camera["info"]): string {
  if (!recording) return "";
  const warning = recording.warnings.find((each) => !always.includes(each)) ?? "";
  return recording.error || (recording.missed > 0 ? `${recording.missed} frames are missing` : warning);
}

export function addSaveValues(
  tree: ValueTree,
  camera: Camera,
  recordings: RecorderProxy,
  actions: SaveActions,
): SaveValues {
  const add = <T extends Json>(
    path: string,
    type: ValueType<T>,
    initial: NoInfer<T>,
    label: string,
    options: StoredOptions<T> = {},
  ): Stored<T> => tree.stored(path, type, initial, { label, ...options });
  const names = (branch: string, path: string, format: FormatName): NameValues => ({
    path: add(`${branch}/path`, fileName, path, "Path"),
    makeFolder: add(`${branch}/make_folder`, boolean(), false, "Make a folder"),
    addDatetime: add(`${branch}/add_datetime`, boolean(), false, "Add the date and time"),
    format: add(`${branch}/format`, choice(FORMAT_NAMES), format, "Format"),
  });
  const count = integer({ min: 1 });

  const onSet = (): Promise<void> => actions.applyPretrigger();
  const pretrigger = {
    frames: add("pretrigger/frames", count, 1, "Frames to keep", { onSet }),
    enabled: add("pretrigger/enabled", boolean(), false, "Pre-trigger", { onSet }),
  };
  const pretriggerFrames = (): number => (pretrigger.enabled.value ? pretrigger.frames.value : 0);
  tree.button("pretrigger/clear", () => recordings.call.clearPretrigger(), { label: "Clear" });
  tree.computed("pretrigger/filled", integer(), () => recordings.report.pretrigger.frames, { label: "Frames held" });
  tree.computed(
    "pretrigger/capacity",
    integer(),
    () => pretriggerCapacity(pretriggerFrames(), frameBytes(camera.format), recordings.queueLimitBytes),
    { label: "Frames that fit" },
  );
  tree.computed("pretrigger/missed", integer(), () => recordings.report.pretrigger.missed, { label: "Frames missing" });

  const save: SaveValues["save"] = {
    ...names("save", "frames", "raw"),
    onConflict: add(
      "save/on_conflict",
      choice(["rename", "append", "overwrite", "refuse"]),
      "rename",
      "If the file exists",
    ),
    limitFrames: add("save/limit_frames", boolean(), false, "Limit the frames"),
    frames: add("save/frames", count, 1, "Frame limit"),
    split: add("save/split", boolean(), false, "Split into files"),
    framesPerFile: add("save/frames_per_file", count, 1, "Frames in a file"),
    settings: add("save/settings", boolean(), true, "Save the settings"),
    mode: add("save/mode", choice(["continuous", "single_shot"]), "continuous", "Mode"),
    background: add("save/background", choice(["none", "background", "all"]), "none", "Save the background"),
  };
  const setRecording = (on: boolean): unknown =>
    on ? (recordings.capturing ?? actions.record()) : recordings.stop("", false);
  tree.computed("save/recording", boolean(), () => recordings.capturing !== undefined, {
    label: "Record",
    set: setRecording,
  });
  const eventMessage = add("save/event_message", text(), "", "Event", { persist: false });
  tree.button("save/log_event", () => recordings.logEvent(eventMessage.value), { label: "Log the event" });

  const snapshot: SaveValues["snapshot"] = {
    useSavePath: add("snapshot/use_save_path", boolean(), true, "Name it after the recording"),
    ...names("snapshot", "frames_snapshot", "tiff"),
    source: add("snapshot/source", anySource, "standard", "Image", { onSet: (source) => actions.checkSource(source) }),
  };
  tree.button("snapshot/save", () => actions.snapshot(), { label: "Save a snapshot" });

  tree.computed("recording/state", text(), () => recordings.state, { label: "State" });
  tree.computed("recording/path", text(), () => recordings.latest?.path ?? "", { label: "File" });
  tree.computed("recording/verdict", text(), () => recordings.latest?.verdict.replace("unspecified", "") ?? "", {
    label: "Outcome",
  });
  tree.computed("recording/issue", text(), () => issueOf(recordings.latest, camera.info), { label: "Issue" });
  for (const name of ["received", "scheduled", "saved", "missed"] as const) {
    tree.computed(`recording/${name}`, integer(), () => recordings.latest?.[name] ?? 0, { label: `Frames ${name}` });
  }
  tree.computed("recording/queue_bytes", integer(), () => recordings.report.queueBytes, { label: "Queue", unit: "B" });
  tree.computed("recording/queue_limit_bytes", integer(), () => recordings.queueLimitBytes, {
    label: "Queue limit",
    unit: "B",
  });
  return { save, snapshot, pretriggerFrames };
}
