// cam-control's value names, as views of the value trees of a camera and of its filters.
import { LabrigError, MiB, quote } from "#base";
import type { Json } from "#contract";
import { choice, float, formatter, shiftDecimal } from "#values";

export type Owner = "camera" | "filters";

/** A name whose value is not simply that of one entry. */
export interface Derived {
  owner: Owner;
  /** `get` gives an entry's set value, or its readback when an indicator is being made. */
  read: (get: <T extends Json>(path: string) => T) => Json;
  /** The entries to set. Without it the name is read-only. */
  write?: (value: unknown, name: string) => Record<string, unknown>;
  show?: (value: number) => string;
  isFloat?: boolean;
}

const FILTER_TAB = "plugins/filter.filt/ctl_tab";
const TRIGGER = "plugins/trigger_save.trigsave/params";

/** By branch: the owner, and then each name's entry there. */
export const RENAMED: [branch: string, owner: Owner, names: Record<string, string>][] = [
  [
    FILTER_TAB,
    "filters",
    {
      filter_id: "filter/id",
      load_filter: "filter/load",
      unload_filter: "filter/unload",
      loaded_filter: "filter/caption",
      enabled: "filter/enabled",
      description: "filter/description",
      loaded: "filter/loaded",
    },
  ],
  [
    TRIGGER,
    "camera",
    {
      limit_videos: "autosave/limit",
      max_videos: "autosave/max_count",
      trigger_mode: "autosave/on",
      period: "autosave/period_s",
      image_trigger_threshold: "autosave/threshold",
      dead_time: "autosave/dead_time_s",
      event_trigger_status: "autosave/state",
      enabled: "autosave/enabled",
    },
  ],
  [
    "cam/save",
    "camera",
    {
      "message_log_window/event_msg": "save/event_message",
      "message_log_window/log_event": "save/log_event",
      path: "save/path",
      make_folder: "save/make_folder",
      add_datetime: "save/add_datetime",
      on_name_conflict: "save/on_conflict",
      format: "save/format",
      batch_size: "save/frames",
      limit_frames: "save/limit_frames",
      filesplit: "save/frames_per_file",
      do_filesplit: "save/split",
      pretrigger_size: "pretrigger/frames",
      pretrigger_enabled: "pretrigger/enabled",
      pretrigger_clear: "pretrigger/clear",
      save_settings: "save/settings",
      saving: "save/recording",
      default_snap_path: "snapshot/use_save_path",
      snap_path: "snapshot/path",
      snap_make_folder: "snapshot/make_folder",
      snap_add_datetime: "snapshot/add_datetime",
      snap_displayed: "snapshot/save",
      snap_format: "snapshot/format",
    },
  ],
  [
    "cam/camstat",
    "camera",
    {
      "frames/acquired": "status/frames_acquired",
      "frames/fps": "status/frames_per_s",
      cam_name: "status/name",
      cam_kind: "status/model",
    },
  ],
  [
    "cam/savestat/frames",
    "camera",
    {
      received: "recording/received",
      scheduled: "recording/scheduled",
      saved: "recording/saved",
      missed: "recording/missed",
    },
  ],
  [
    "cam/cam",
    "camera",
    {
      set_full_roi: "full_roi",
      add_info: "frame_info",
      auto_apply: "auto_apply",
      apply: "apply",
      start: "start",
      stop: "stop",
      connect: "connect",
      disconnect: "disconnect",
    },
  ],
  [
    "preproc",
    "camera",
    {
      spat_bin_mode: "binning/mode",
      spat_bin_x: "binning/x",
      spat_bin_y: "binning/y",
      time_bin_mode: "binning/time_mode",
      time_bin: "binning/time",
      convert_to_float: "binning/to_float",
      bin_enabled: "binning/enabled",
      source_fps: "status/binned_frames_per_s",
    },
  ],
  [
    "preproc",
    "filters",
    {
      slowdown_fps: "slowdown/frames_per_s",
      slowdown_buffer: "slowdown/buffer_frames",
      slowdown_enabled: "slowdown/enabled",
    },
  ],
  [
    "proc",
    "filters",
    {
      method: "background/method",
      comb_count: "background/count",
      comb_step: "background/step",
      comb_mode: "background/mode",
      grab_background: "background/grab",
      enabled: "background/enabled",
    },
  ],
  ["proc", "camera", { background_saving: "save/background" }],
  [
    "plotting",
    "filters",
    {
      "roi/center/x": "trace/region/center_x",
      "roi/center/y": "trace/region/center_y",
      "roi/size/x": "trace/region/width",
      "roi/size/y": "trace/region/height",
      "roi/enable": "trace/region/enabled",
      "roi/reset": "trace/region/reset",
      enable: "trace/enabled",
      skip_count: "trace/step",
      disp_last: "trace/points",
      reset_history: "trace/clear",
    },
  ],
];

/** Branches whose entries come and go with the loaded filter. */
export const FILTER_BRANCHES = {
  [`${FILTER_TAB}/current_filter_params/`]: "filter/parameters/",
  [`${FILTER_TAB}/current_filter_status/`]: "filter/status/",
};

/** cam-control's word for each of ours. */
export const IMAGE_SOURCES = { standard: "standard", filtered: "filter.filt" };

export function ourWord(words: Record<string, string>, theirs: unknown, name: string): string {
  const taken = choice(Object.values(words)).take(theirs, name);
  return Object.keys(words).find((ours) => words[ours] === taken)!;
}

function shownAs(owner: Owner, path: string, words: Record<string, string>): Derived {
  return { owner, read: (get) => words[String(get(path))] ?? get(path) };
}

function worded(owner: Owner, path: string, words: Record<string, string>): Derived {
  return { ...shownAs(owner, path, words), write: (value, name) => ({ [path]: ourWord(words, value, name) }) };
}

const TRIGGER_MODES = new Map<unknown, string>([
  ["internal", "int"],
  ["external", "ext"],
]);

/** A mode that only some cameras have, such as ext_start, has the same name in both. */
export const theirTriggerMode = (ours: Json): Json => TRIGGER_MODES.get(ours) ?? ours;

export function ourTriggerMode<T>(theirs: T): T | string {
  const [ours] = [...TRIGGER_MODES].find(([, word]) => word === theirs) ?? [];
  return typeof ours === "string" ? ours : theirs;
}

function milliseconds(path: string): Derived {
  return {
    owner: "camera",
    isFloat: true,
    show: formatter(".2f"),
    read: (get) => shiftDecimal(get<number>(path), 3),
    write: (value, name) => ({ [path]: shiftDecimal(float().take(value, name), -3) }),
  };
}

const camera = (read: Derived["read"]): Derived => ({ owner: "camera", read });
const megabytes = (bytes: number): number => Math.round(bytes / MiB);

/** Takes [x0, x1, y0, y1], the same with the binning after it, or [[x0, x1, bin], [y0, y1, bin]]. */
export function splitRoi(value: unknown, name: string): { roi: unknown[]; binning?: unknown[] } {
  const items: unknown[] = Array.isArray(value) ? value : [];
  const [x, y] = items;
  const flat =
    items.length === 2 && Array.isArray(x) && Array.isArray(y) ? [x[0], x[1], y[0], y[1], x[2] ?? 1, y[2] ?? 1] : items;
  if (flat.length !== 4 && flat.length !== 6)
    throw new LabrigError(
      "wrong_type",
      `${name} must be [x0, x1, y0, y1] or [x0, x1, y0, y1, hbin, vbin], not ${quote(value)}.`,
    );
  // In cam-control's library, None stands for the edge of the detector.
  const roi = flat
    .slice(0, 4)
    .map((edge: unknown, position) => (edge === null ? (position % 2) * (2 ** 31 - 1) : edge));
  return { roi, binning: flat.length === 6 ? flat.slice(4) : undefined };
}

export const DERIVED: Record<string, Derived> = {
  [`${TRIGGER}/save_mode`]: worded("camera", "autosave/what", { recording: "full", snapshot: "snap" }),
  [`${TRIGGER}/frame_source`]: worded("camera", "autosave/source", IMAGE_SOURCES),
  "cam/save/stream_mode": worded("camera", "save/mode", { continuous: "cont", single_shot: "single_shot" }),
  "cam/save/snap_display_source": worded("camera", "snapshot/source", IMAGE_SOURCES),
  "cam/camstat/frames/readstat": camera(
    (get) =>
      `${get<number>("status/frames_acquired") - get<number>("status/frames_lost")} | ${get<number>("status/frames_lost")}`,
  ),
  "cam/camstat/frames/buffstat": camera(
    (get) => `${get<number>("status/ring_filled")} / ${get<number>("status/ring_frames")}`,
  ),
  "cam/camstat/connection": shownAs("camera", "status/connected", { true: "Connected", false: "Disconnected" }),
  "cam/camstat/acquisition": shownAs("camera", "status/acquiring", { true: "In progress", false: "Stopped" }),
  "cam/savestat/frames/status_line_check": shownAs("camera", "recording/status_line", {
    off: "Not enabled",
    ok: "OK",
    missing: "Missing frames",
    repeated: "Repeated frames",
    out_of_order: "Frames out of order",
    unmarked: "No status line",
  }),
  "cam/savestat/frames/ram_status": camera(
    (get) => `${megabytes(get("recording/queue_bytes"))} / ${megabytes(get("recording/queue_limit_bytes"))} Mb`,
  ),
  "cam/savestat/frames/pretrigger_frames": camera(
    (get) => `${get<number>("pretrigger/filled")} / ${get<number>("pretrigger/capacity")}`,
  ),
  "cam/savestat/frames/pretrigger_ram": camera((get) => {
    const size = get<number>("status/frame_bytes");
    return `${megabytes(get<number>("pretrigger/filled") * size)} / ${megabytes(get<number>("pretrigger/capacity") * size)} Mb`;
  }),
  "cam/savestat/frames/pretrigger_skipped": camera((get) => String(get<number>("pretrigger/missed"))),
  "cam/savestat/saving": shownAs("camera", "recording/state", {
    recording: "Saving in progress",
    finishing: "Finishing saving",
    done: "Saving done",
  }),
  "cam/savestat/issues": camera((get) => get<string>("recording/issue") || get<string>("autosave/error") || "None"),
  "cam/cam/exposure": milliseconds("exposure_s"),
  "cam/cam/frame_period": milliseconds("frame_period_s"),
  "cam/cam/trigger_mode": {
    owner: "camera",
    read: (get) => theirTriggerMode(get("trigger_mode")),
    write: (value) => ({ trigger_mode: ourTriggerMode(value) }),
  },
  "cam/cam/roi": {
    owner: "camera",
    read: (get) =>
      [0, 1].map((axis) => [
        ...get<number[]>("roi").slice(axis * 2, axis * 2 + 2),
        get<number[]>("camera_binning")[axis]!,
      ]),
    write(value, name) {
      const { roi, binning } = splitRoi(value, name);
      return binning ? { roi, camera_binning: binning } : { roi };
    },
  },
  "cam/cam/roi_indicator": camera((get) => {
    const [x0, x1, y0, y1] = get<number[]>("status/roi");
    return `[${x0} - ${x1}] x [${y0} - ${y1}]`;
  }),
  "cam/cam/size_indicator": camera((get) => get<number[]>("status/image_size").join(" x ")),
  "cam/cam/img_size": camera((get) => get("status/image_size")),
  "proc/background_state": shownAs("filters", "background/state", {
    none: "Not acquired",
    acquiring: "Accumulating",
    valid: "Valid",
    wrong_size: "Wrong size",
    // cam-control has one word for a background that does not suit the frames.
    wrong_settings: "Wrong size",
  }),
  "plotting/source": worded("filters", "trace/source", { displayed: "show", all: "raw" }),
};
