// Reads a recording, or the images of a scan one after another, as a stack of frames.
import { formatOf, frameBytes, type FrameFormat } from "#frames";
import type { Stack } from "../formats/format.js";
import { fromPlanes } from "../zarr/color.js";
import { countPlanes, planesPerFrame } from "./levels.js";
import { openOmeZarr } from "./reader.js";

export async function readAsStack(path: string): Promise<Stack> {
  const store = await openOmeZarr(path);
  const { images, attributes } = store;
  const format = formatOf((attributes.store as { frame: FrameFormat }).frame);
  const parts = planesPerFrame(format);
  const framesPerImage = images[0] ? countPlanes(images[0].sizes) / parts : 0;
  if (framesPerImage === 0) throw new Error("it holds no frames");
  const isScan = attributes.recording === undefined;

  const read = async (position: number): Promise<Uint8Array> => {
    const image = images[Math.floor(position / framesPerImage)]!;
    const within = position % framesPerImage;
    const channels = image.sizes.c / parts;
    const z = within % image.sizes.z;
    const c = Math.floor(within / image.sizes.z) % channels;
    const t = Math.floor(within / (image.sizes.z * channels));
    const planes: Uint8Array[] = [];
    for (let part = 0; part < parts; part++) {
      const plane = await store.readPlane(image, { t, c: c * parts + part, z });
      if (!plane && !isScan) throw new Error(`it has lost frame ${position}`);
      planes.push(plane ?? new Uint8Array(frameBytes(format) / parts));
    }
    return parts === 1 ? planes[0]! : fromPlanes(new Uint8Array(Buffer.concat(planes)), format.dtype);
  };
  const isUnfinished = isScan && attributes.state !== "complete";
  const warnings = isUnfinished ? ["its scan is not complete, so the frames that it lacks are black"] : [];
  return { format, count: images.length * framesPerImage, warnings, read, close: () => Promise.resolve() };
}
