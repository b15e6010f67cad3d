// When and how the frames of a TIFF were taken, by all the recordings that were appended to it.
import type { Json } from "#contract";
import type { Block, FrameFormat } from "#frames";
import type { RecordingMetadata } from "../metadata.js";
import type { OmeAnnotation, OmeImage, OmePlane } from "./ome.js";

/** OME's readers take minutes over more. Later frames have their times in their pages' names alone. */
const MAX_PLANES = 100_000;
const NAMESPACE = "labrig/recording/1";
const UNKNOWN = "unknown";

/** One of the recordings in a file. */
export interface RecordingNote {
  firstFrame: number;
  metadata?: RecordingMetadata;
}

/** A page's name says when its exposure ended and how long that was, so that a kill loses neither. */
export function pageNames(blocks: Block[]): string[] {
  const names: string[] = [];
  for (const { count, timestampS, periodS, label } of blocks) {
    const exposureS = label?.settings?.exposure_s;
    const exposure = typeof exposureS === "number" ? ` exposure_s=${Number(exposureS.toPrecision(9))}` : "";
    for (let frame = 0; frame < count; frame++)
      names.push(`unix_s=${(timestampS + frame * periodS).toFixed(6)}${exposure}`);
  }
  return names;
}

export function numberIn(pageName: string | undefined, key: string): number | undefined {
  const start = pageName?.indexOf(`${key}=`) ?? -1;
  const number = start < 0 ? NaN : parseFloat(pageName!.slice(start + key.length + 1));
  return Number.isFinite(number) ? number : undefined;
}

const toMicroseconds = (seconds: number): number => Math.round(seconds * 1e6) / 1e6;

function valueText(value: Json, unit = ""): string {
  if (value === null) return UNKNOWN;
  const text = typeof value === "string" ? value : JSON.stringify(value);
  return unit ? `${text} ${unit}` : text;
}

function annotationOf({ firstFrame, metadata }: RecordingNote): OmeAnnotation {
  const entries: OmeAnnotation["entries"] = [
    ["first_frame", String(firstFrame)],
    ["camera", metadata?.camera ?? UNKNOWN],
    ["model", metadata?.model ?? UNKNOWN],
    ["pixel_size_x", valueText(metadata?.pixelSizeUm?.x ?? null, "µm")],
    ["pixel_size_y", valueText(metadata?.pixelSizeUm?.y ?? null, "µm")],
  ];
  if (!metadata?.lab) entries.push(["stage", UNKNOWN], ["instrument", UNKNOWN]);
  for (const { name, value, unit } of metadata?.lab?.readings ?? []) entries.push([name, valueText(value, unit)]);
  return { namespace: NAMESPACE, entries };
}

export class History {
  frames = 0;
  /** Oldest first. */
  notes: RecordingNote[] = [];
  /** Of the first MAX_PLANES pages. */
  private readonly names: string[] = [];
  private lastName?: string;

  get firstName(): string | undefined {
    return this.names[0];
  }

  /** Undefined unless all the recordings in the file have the same. */
  get pixelSizeUm(): RecordingMetadata["pixelSizeUm"] {
    const sizes = this.notes.map(({ metadata }) => metadata?.pixelSizeUm);
    const [first] = sizes;
    return sizes.every((size) => size?.x === first?.x && size?.y === first?.y) ? first : undefined;
  }

  addPage(name: string): void {
    if (this.frames < MAX_PLANES) this.names.push(name);
    this.lastName = name;
    this.frames++;
  }

  /** The image's size, scale and mean interval, once the pages with the `added` names are in. It is always short. */
  outline(frame: FrameFormat, added: string[] = []): OmeImage {
    const timePoints = this.frames + added.length;
    const firstS = numberIn(this.firstName ?? added[0], "unix_s");
    const lastS = numberIn(added.at(-1) ?? this.lastName, "unix_s");
    const spanS = toMicroseconds((lastS ?? NaN) - (firstS ?? NaN));
    const timeStepS = spanS > 0 ? Number((spanS / (timePoints - 1)).toPrecision(7)) : undefined;
    const { pixelSizeUm } = this;
    return { frame, timePoints, slices: 1, channels: [{}], acquiredAtS: firstS, pixelSizeUm, timeStepS };
  }

  /** The outline, with each frame's time and exposure, and the lab's state at the start of each recording. */
  whole(frame: FrameFormat): OmeImage {
    const outline = this.outline(frame);
    const planes = this.names.map((name, page): OmePlane => {
      const timeS = toMicroseconds((numberIn(name, "unix_s") ?? NaN) - (outline.acquiredAtS ?? NaN));
      return { page, timeS: Number.isNaN(timeS) ? undefined : timeS, exposureS: numberIn(name, "exposure_s") };
    });
    // The stage may have moved after the first frame.
    for (const { firstFrame, metadata } of this.notes) {
      const plane = planes[firstFrame];
      if (plane) plane.positionUm = metadata?.lab?.positionUm;
    }
    return { ...outline, planes, annotations: this.notes.map(annotationOf) };
  }
}
