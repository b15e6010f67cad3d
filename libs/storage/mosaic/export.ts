// From a scan's store to one OME-TIFF for each site.
import { rename } from "node:fs/promises";
import { fileError, LabrigError, onlyCleanup } from "#base";
import type { Mosaic, Orientation, Roi } from "#contract";
import { imageToStage, isBayer, toGrey } from "#frames";
import { formatBytes, freeBytes, removeIfPossible, whenUnlocked } from "#system";
import { openOmeZarr, type OmeZarr, type StoredImage } from "../ome-zarr/index.js";
import type { ImageFacts } from "../ome-zarr/placement.js";
import type { StoreShape } from "../ome-zarr/scan-store.js";
import { BRIEF_LOCK_MS, OutputFile, sizeOf } from "../output-file.js";
import type { OmeImage } from "../tiff/ome.js";
import { choosePlanes, chooseSites, type MosaicChoice, type Planes } from "./choice.js";
import { layOut, sitesOf, type Layout, type Site } from "./layout.js";
import { paste } from "./paste.js";
import { pixelBytesOf, writeTiff } from "./tiff-file.js";

/** More than this many planes in one file would have their directories fill the memory. */
const MAX_PAGES = 100_000;
const ALLOW_MISSING = "export what there is with --allow-missing";

export interface MosaicRequest extends MosaicChoice {
  /** Both are absolute. */
  imagesPath: string;
  path: string;
  allowMissing: boolean;
  /** Throws for a path that may not be written. */
  checkPath(path: string): Promise<unknown>;
  signal: AbortSignal;
}

interface Job {
  site: Site;
  path: string;
  layout: Layout;
  planes: Planes;
  image: OmeImage;
}

/** A file is written under this name, so that none passes for a mosaic before it is whole. */
const draftOf = (path: string): string => `${path}.part`;

/** The distance between the chosen planes, if there are several and it is even. */
function stepOf(indices: number[], step: number, unit?: string): number | undefined {
  if (indices.length < 2) return undefined;
  const stride = indices[1]! - indices[0]!;
  const isEven = indices.every((index, at) => index === indices[0]! + at * stride);
  return unit && isEven ? stride * step : undefined;
}

function orientationOf({ images }: Site): Orientation | undefined {
  return (images[0]!.attributes as Partial<ImageFacts>).calibration?.orientation;
}

/** A Bayer pattern would break at each seam that is an odd number of pixels from the last, so its luminance is pasted. */
function greyOf(store: OmeZarr, bytes: Uint8Array): Uint8Array {
  const { frame } = store.attributes.store as StoreShape;
  if (!isBayer(frame.color)) return bytes;
  return toGrey({ ...frame, bytes, count: 1, acquisitionId: 0, firstIndex: 0, timestampS: 0, periodS: 0 }).bytes;
}

function describe(site: Site, layout: Layout, planes: Planes): OmeImage {
  const { channels, levels, units } = site.images[0]!;
  const { dtype, width, height, pixelUm, originUm } = layout;
  const orientation = orientationOf(site);
  const corner = imageToStage(orientation, originUm);
  const entries = {
    site: site.name,
    first_pixel_stage_x_um: corner.x,
    first_pixel_stage_y_um: corner.y,
    rotation_deg: orientation?.rotationDeg ?? "unknown",
    flipped: orientation?.flipped ?? "unknown",
    slices: planes.z,
    time_points: planes.t,
  };
  return {
    frame: { dtype, width, height },
    timePoints: planes.t.length,
    slices: planes.z.length,
    channels: planes.c.map((index) => channels[index]!),
    pixelSizeUm: pixelUm,
    zStepUm: stepOf(planes.z, levels[0]!.scale.z, units.z),
    timeStepS: stepOf(planes.t, levels[0]!.scale.t, units.t),
    annotations: [
      { namespace: "labrig/mosaic/1", entries: Object.entries(entries).map(([key, value]) => [key, String(value)]) },
    ],
  };
}

function planJobs(store: OmeZarr, request: MosaicRequest): Job[] {
  const { imagesPath } = request;
  const { state } = store.attributes;
  if (state !== "complete" && !request.allowMissing)
    throw new LabrigError(
      "not_ready",
      `The scan in ${imagesPath} is ${String(state)}. Let it finish, or ${ALLOW_MISSING}.`,
    );
  const sites = sitesOf(store.images);
  if (sites.length === 0)
    throw new LabrigError(
      "invalid_argument",
      `${imagesPath} has no tiles. A mosaic needs a plan with version = 2 and [tiles].`,
    );
  const planes = choosePlanes(request, sites[0]!.images[0]!);
  if (planes.t.length * planes.c.length * planes.z.length > MAX_PAGES)
    throw new LabrigError(
      "out_of_range",
      `A mosaic can have at most ${MAX_PAGES} planes. Choose fewer time points or slices.`,
    );
  return chooseSites(request, sites, request.path).map(({ site, path }) => {
    const layout = layOut(site);
    return { site, path, layout, planes, image: describe(site, layout, planes) };
  });
}

async function checkFree(path: string): Promise<void> {
  if ((await sizeOf(path)) !== undefined)
    throw new LabrigError("already_exists", `${path} exists already. Remove it, or choose another name.`);
}

async function checkRoom(jobs: Job[], request: MosaicRequest): Promise<void> {
  for (const { path } of jobs) {
    await request.checkPath(path);
    await request.checkPath(draftOf(path));
    await checkFree(path);
  }
  const neededBytes = jobs.reduce((sum, { image }) => sum + pixelBytesOf(image), 0);
  const free = await freeBytes(request.path);
  if (neededBytes > free)
    throw new LabrigError(
      "file_error",
      `The export needs ${formatBytes(neededBytes)}, and the disk has ${formatBytes(free)} free. Free some, or choose fewer sites or planes.`,
    );
}

async function writeMosaic(store: OmeZarr, job: Job, { allowMissing, signal }: MosaicRequest): Promise<Mosaic> {
  const { site, path, layout, planes, image } = job;
  const missing = new Set<string>();
  const pasteBlock = (page: number, block: Roi): Promise<Uint8Array> => {
    const { t, c, z } = planes;
    const stack = Math.floor(page / c.length);
    const cell = { c: c[page % c.length]!, z: z[stack % z.length]!, t: t[Math.floor(stack / z.length)]! };
    signal.throwIfAborted();
    return paste(layout, block, async (tile: StoredImage) => {
      const plane = await store.readPlane(tile, cell);
      if (plane) return greyOf(store, plane);
      if (!allowMissing)
        throw new LabrigError(
          "incomplete",
          `The tile "${tile.name}" lacks its frame t=${cell.t}, c=${cell.c}, z=${cell.z}. Restore the scan's files, or ${ALLOW_MISSING}.`,
        );
      missing.add(`${page} ${tile.path}`);
      return undefined;
    });
  };
  const draft = draftOf(path);
  const file = await OutputFile.open(draft, "replace", BRIEF_LOCK_MS);
  try {
    const sizeBytes = await writeTiff(file, image, pasteBlock);
    await file.close();
    await checkFree(path);
    await whenUnlocked(() => rename(draft, path));
    const { width, height } = layout;
    return { path, site: site.name, tiles: site.images.length, width, height, sizeBytes, missingFrames: missing.size };
  } catch (error) {
    await file.handle.close().catch(onlyCleanup);
    removeIfPossible(draft);
    throw error;
  }
}

function warningsOf({ attributes }: OmeZarr, jobs: Job[], mosaics: Mosaic[]): string[] {
  const warnings: string[] = [];
  const missingFrames = mosaics.reduce((sum, mosaic) => sum + mosaic.missingFrames, 0);
  if (attributes.state !== "complete" || missingFrames > 0)
    warnings.push("The scan is not whole. What it lacks is black, or left out.");
  if (jobs.some(({ site }) => !orientationOf(site)))
    warnings.push(
      "The camera's orientation was not known, so the tiles may not meet. Run labrig camera calibrate before the next scan.",
    );
  return warnings;
}

/** Checks every name, and the disk's room, before it writes anything. */
export async function exportMosaics(request: MosaicRequest): Promise<{ mosaics: Mosaic[]; warnings: string[] }> {
  const store = await openOmeZarr(request.imagesPath);
  const jobs = planJobs(store, request);
  await checkRoom(jobs, request);
  const mosaics: Mosaic[] = [];
  for (const job of jobs) {
    try {
      mosaics.push(await writeMosaic(store, job, request));
    } catch (error) {
      const { code, message } = fileError("write", job.path, error);
      const done = mosaics.length > 0 ? ` The first ${mosaics.length} of the ${jobs.length} mosaics are whole.` : "";
      throw new LabrigError(code, message + done);
    }
  }
  return { mosaics, warnings: warningsOf(store, jobs, mosaics) };
}
