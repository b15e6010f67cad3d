// A recording in OME-Zarr, or the images of a scan of version 2.
import { join } from "node:path";
import { answerIsOptional, messageOf } from "#base";
import type { FrameFact, StoredMosaic } from "#contract";
import { formatOf, isBayer, type FrameFormat } from "#frames";
import { layOut, sitesOf } from "../mosaic/layout.js";
import { locateRow } from "../ome-zarr/frame-table.js";
import { planesPerFrame } from "../ome-zarr/levels.js";
import { openOmeZarr, type StoredImage } from "../ome-zarr/reader.js";
import { fromPlanes } from "../zarr/color.js";
import { describe, fact, readAt, withFile, type CheckPath, type Source, type SourceMosaic } from "./source.js";

/** So many fit the smallest `max_payload`. */
const MAX_MOSAICS = 1536;

const positionOf = ({ attributes }: StoredImage): number => Number(attributes.position ?? 0);

function mosaicsOf(images: StoredImage[]): { listed: StoredMosaic[]; mosaics: SourceMosaic[]; warnings: string[] } {
  const listed: StoredMosaic[] = [];
  const mosaics: SourceMosaic[] = [];
  const warnings: string[] = [];
  for (const site of sitesOf(images).slice(0, MAX_MOSAICS)) {
    try {
      const layout = layOut(site);
      mosaics.push({ layout, positions: new Map(site.images.map((image) => [image.path, positionOf(image)])) });
      listed.push({
        name: site.name,
        width: layout.width,
        height: layout.height,
        firstPosition: positionOf(site.images[0]!),
      });
    } catch (error) {
      warnings[0] ??= messageOf(error);
    }
  }
  return { listed, mosaics, warnings };
}

async function recordedFacts(path: string, frame: number, check: CheckPath): Promise<FrameFact[]> {
  const { key, offset, length } = locateRow(frame);
  const row = await withFile(join(path, key), check, (file) => readAt(file, offset, length)).catch(answerIsOptional);
  if (row?.length !== length) return [];
  const [timeS, index, , exposureS] = new Float64Array(row.buffer);
  return timeS ? [...fact("time_s", timeS), ...fact("frame_index", index), ...fact("exposure", exposureS, "s")] : [];
}

export async function openZarr3(path: string, check: CheckPath): Promise<Source> {
  await check(join(path, "zarr.json"));
  const store = await openOmeZarr(path, check);
  const { images, attributes } = store;
  const [first] = images;
  if (!first) throw new Error("it holds no frames yet");
  const format = formatOf((attributes.store as { frame: FrameFormat }).frame);
  const parts = planesPerFrame(format);
  const isScan = attributes.recording === undefined;
  const byPosition = new Map(images.map((image) => [positionOf(image), image]));
  const { listed, mosaics, warnings } = mosaicsOf(images);
  const { scale } = first.levels[0]!;
  const named = (attributes.layout as Partial<Pick<StoredImage, "channels">> | undefined)?.channels ?? [];
  const channels = Array.from({ length: first.sizes.c / parts }, (_, at) => ({
    name: named[at]?.name ?? "",
    color: first.channels[at * parts]?.color ?? "",
  }));
  return {
    format,
    mosaics,
    // The smaller levels of a Bayer image are grey.
    levels: isBayer(format.color) ? 1 : first.levels.length,
    description: describe(format, {
      isScan,
      channels,
      warnings,
      mosaics: listed,
      state: isScan ? String(attributes.state ?? "") : "",
      timePoints: first.sizes.t,
      slices: first.sizes.z,
      positions: images.reduce((count, image) => Math.max(count, positionOf(image) + 1), 0),
      pixelSizeUm: first.units.x ? scale.x : 0,
      zStepUm: first.units.z ? scale.z : 0,
      timeStepS: first.units.t ? scale.t : 0,
    }),
    async read({ position, timePoint: t, channel, slice: z }, level) {
      const image = byPosition.get(position);
      if (!image) return undefined;
      const planes: Uint8Array[] = [];
      for (let part = 0; part < parts; part++) {
        const plane = await store.readPlane(image, { t, c: channel * parts + part, z }, level);
        if (!plane) return undefined;
        planes.push(plane);
      }
      const bytes = parts === 1 ? planes[0]! : fromPlanes(new Uint8Array(Buffer.concat(planes)), format.dtype);
      const { width, height } = image.levels[level]!;
      return { ...format, width, height, bytes };
    },
    facts: async ({ position, timePoint }) =>
      isScan ? fact("position.name", byPosition.get(position)?.name) : recordedFacts(path, timePoint, check),
  };
}
