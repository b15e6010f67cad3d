// Runs a filter on a file, in the same kind of host as in a live lab, and with no broker.
import { existsSync } from "node:fs";
import { open, rename, rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import { fileError, LabrigError, onlyCleanup } from "#base";
import { pluginsFolders } from "#config";
import { BUILT_IN, defaultsOf, outlineOf, takeValues, type FilterOutline } from "#filter";
import { describeFormat, formatOf, sameFormat, toGrey, type Block, type FrameFormat } from "#frames";
import { examine, startHost, whenLoaded, type Bundle, type Outcome } from "#host";
import { whenUnlocked } from "#system";
import { openTiffStack, tiff, type FrameWriter } from "#storage";
import { note } from "./output.js";

export interface Trial {
  /** A file, or the id of a built-in filter. */
  filter: string;
  /** Which of the file's filters, if it has several. */
  id?: string;
  values: Record<string, string>;
  input: string;
  out?: string;
  overwrite?: boolean;
}

export interface TrialResult {
  frames: number;
  images: number;
  format?: FrameFormat;
  indicators: Outcome["indicators"];
}

function choose(filters: FilterOutline[], file: string, id: string | undefined): FilterOutline {
  const [only, ...others] = filters.filter((each) => id === undefined || each.id === id);
  if (only && others.length === 0) return only;
  const ids = filters.map((each) => each.id).join(", ");
  throw new LabrigError("invalid_argument", `Choose one of the filters of ${file} with --id: ${ids}.`);
}

async function find(name: string, id: string | undefined): Promise<{ outline: FilterOutline; bundle?: Bundle }> {
  const builtIn = BUILT_IN.find(({ id }) => id === name);
  if (builtIn) return { outline: outlineOf(builtIn) };
  const inPlugins = pluginsFolders().flatMap((folder) =>
    ["", ".ts", ".js", ".py"].map((extension) => join(folder, name + extension)),
  );
  const file = [name, ...inPlugins].find((path) => existsSync(path));
  if (!file)
    throw new LabrigError(
      "not_found",
      `${name} is not a file here or in a running lab's plugins folder, nor one of the built-in filters: ${BUILT_IN.map(({ id }) => id).join(", ")}.`,
    );
  const { bundle, declared } = await examine(resolve(file));
  if ("filters" in declared) return { outline: choose(declared.filters, name, id), bundle };
  throw new LabrigError(
    "invalid_argument",
    `${name} is a plugin, not a filter. Put it in the lab's plugins folder to run it.`,
  );
}

interface Made {
  count: number;
  format?: FrameFormat;
}

async function count(
  images: AsyncIterable<Block>,
  onImage?: (image: Block, made: Made) => Promise<void>,
): Promise<Made> {
  const made: Made = { count: 0 };
  for await (const image of images) {
    await onImage?.(image, made);
    made.count += image.count;
    made.format = formatOf(image);
  }
  return made;
}

/** Writes under another name first, so that a failure leaves no half file and spares an older one. */
async function save(path: string, images: AsyncIterable<Block>): Promise<Made> {
  const partial = `${path}.${process.pid}.part`;
  let writer: FrameWriter | undefined;
  const write = async (image: Block, made: Made): Promise<void> => {
    if (made.format && !sameFormat(image, made.format))
      throw new Error(
        `image ${made.count + 1} is ${describeFormat(image)} and image 1 is ${describeFormat(made.format)}; all must be alike`,
      );
    writer ??= await tiff.open(partial, { mode: "create", frame: formatOf(image), settings: {}, warn: note });
    await writer.write([image]);
  };
  try {
    const made = await count(images, write).finally(() => writer?.close());
    if (made.count === 0)
      throw new Error("the filter returned no image. A window filter may need more frames than the input has");
    await whenUnlocked(() => rename(partial, path));
    return made;
  } catch (error) {
    await rm(partial, { force: true }).catch(onlyCleanup);
    throw fileError("write", path, error);
  }
}

export async function tryFilter({ filter, id, values: given, input, out, overwrite }: Trial): Promise<TrialResult> {
  if (out !== undefined && resolve(out) === resolve(input))
    throw new LabrigError("invalid_argument", "--out is the input file. Choose another name.");
  if (out !== undefined && !overwrite && existsSync(out))
    throw new LabrigError("already_exists", `${out} already exists. Choose another name, or add --overwrite.`);
  const { outline, bundle } = await find(filter, id);
  const values = { ...defaultsOf(outline), ...takeValues(outline, given) };
  const unreadable = (error: unknown): never => {
    throw fileError("read", input, error);
  };
  const handle = await open(input).catch(unreadable);
  const host = startHost(bundle, () => undefined);
  try {
    const stack = await openTiffStack(handle).catch(unreadable);
    for (const warning of stack.warnings) note(`Warning: ${input}: ${warning}.`);
    if (stack.format.color) note(`${input} is in colour. The filter gets its luminance.`);
    let { indicators } = await whenLoaded(bundle, host.call.loadFilter(bundle ?? filter, values, outline.id));
    const images = async function* (): AsyncGenerator<Block> {
      for (let index = 0; index < stack.count; index++) {
        const bytes = await stack.read(index).catch(unreadable);
        const frame = {
          ...stack.format,
          acquisitionId: 1,
          firstIndex: index,
          count: 1,
          timestampS: index,
          periodS: 1,
          bytes,
        };
        const outcome = await host.call.push(toGrey(frame), true);
        indicators = outcome.indicators;
        yield* outcome.images;
      }
    };
    const made = await (out === undefined ? count(images()) : save(out, images()));
    return { frames: stack.count, images: made.count, format: made.format, indicators };
  } finally {
    await Promise.all([host.close(), handle.close()]);
  }
}
