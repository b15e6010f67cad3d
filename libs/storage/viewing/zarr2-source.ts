// The images of a scan of version 1: a file for each frame, along those of the axes t, point and z that the scan has.
import { join } from "node:path";
import { errnoOf } from "#base";
import { frameBytes } from "#frames";
import { fromPlanes } from "../zarr/color.js";
import { readOwner } from "../zarr/owner.js";
import { describe, readAt, withFile, type CheckPath, type Source } from "./source.js";

interface Attributes {
  labrig?: { state?: string };
  multiscales?: {
    axes: { name: string; unit?: string }[];
    datasets: { coordinateTransformations: { scale?: number[] }[] }[];
  }[];
}

const MICROMETERS: Record<string, number> = { nanometer: 1e-3, micrometer: 1, millimeter: 1e3 };

export async function openZarr2(path: string, check: CheckPath): Promise<Source> {
  const format = readOwner(path)?.frame;
  if (!format) throw new Error("it is a folder, and no OME-Zarr that labrig wrote");
  const readJson = <T>(key: string): Promise<T> =>
    withFile(join(path, key), check, async (file) => JSON.parse(await file.readFile("utf8")) as T);
  const { shape } = await readJson<{ shape: number[] }>("0/.zarray");
  const { labrig, multiscales: [multiscale] = [] } = await readJson<Attributes>(".zattrs");
  if (!multiscale) throw new Error("it holds no frames yet");
  const names = multiscale.axes.map(({ name }) => name);
  const sizeOf = (name: string): number => shape[names.indexOf(name)] ?? 1;
  const unitOf = (name: string): string => multiscale.axes[names.indexOf(name)]?.unit ?? "";
  const scaleOf = (name: string): number =>
    multiscale.datasets[0]?.coordinateTransformations[0]?.scale?.[names.indexOf(name)] ?? 0;
  const stepUm = (name: string): number => scaleOf(name) * (MICROMETERS[unitOf(name)] ?? 0);
  return {
    format,
    levels: 1,
    description: describe(format, {
      isScan: true,
      state: labrig?.state ?? "",
      timePoints: sizeOf("t"),
      positions: sizeOf("point"),
      slices: sizeOf("z"),
      pixelSizeUm: stepUm("x"),
      zStepUm: stepUm("z"),
      timeStepS: unitOf("t") ? scaleOf("t") : 0,
    }),
    async read({ position, timePoint, slice }) {
      const indices: Record<string, number> = { t: timePoint, point: position, z: slice };
      const chunkPath = join(path, "0", ...names.map((name) => String(indices[name] ?? 0)));
      try {
        const bytes = await withFile(chunkPath, check, (file) => readAt(file, 0, frameBytes(format)));
        if (bytes.length < frameBytes(format)) throw new Error(`${chunkPath} is not a whole frame`);
        return { ...format, bytes: format.color === "rgb" ? fromPlanes(bytes, format.dtype) : bytes };
      } catch (error) {
        if (errnoOf(error) === "ENOENT") return undefined;
        throw error;
      }
    },
    facts: async () => [],
  };
}
