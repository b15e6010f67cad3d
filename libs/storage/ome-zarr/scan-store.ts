// The images of a scan of version 2: one for each position, made when its first frame comes.
import { existsSync } from "node:fs";
import { mkdir, readdir } from "node:fs/promises";
import { dirname, posix } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { asciiJson, fileError, LabrigError, Serial } from "#base";
import type { Calibration, ImagePosition } from "#contract";
import { frameBytes, type FrameFormat } from "#frames";
import { makeFolder } from "#system";
import { explainLock, unlessLocked } from "../locked-files.js";
import { BRIEF_LOCK_MS } from "../output-file.js";
import { checkOwner, encodeOwner, OWNER_FILE, OWNER_VERSIONS } from "../zarr/owner.js";
import { allDone } from "./all-done.js";
import { METADATA_FILE, PASSING_LOCK_MS, readMetadata, StoreFolder } from "./folder.js";
import { displayRangeOf, encodeGroup, imageMetadata, STORE_VERSION } from "./image-metadata.js";
import type { Group, ImageDescription } from "./image-metadata.js";
import { arrayMetadata, countPlanes, locate, planesPerFrame, planLevels, type Cell, type Level } from "./levels.js";
import { encodeSeries, encodeWell, plateMetadata, seriesXml, wellOf, type ListedImage } from "./listings.js";
import { checkSamePixels, describeImage, onlyFacts, type ImageFacts, type ScanLayout } from "./placement.js";
import { PlaneWriter, planesOfFrame } from "./plane-writer.js";
import { ENTRY_BYTES } from "./shard.js";

/** Listing all images takes too long for each new one of more than these. They are then listed at each sync. */
const MAX_LISTED_AT_ONCE = 1000;
const SERIES_KEY = "OME";
const ROOT_KEY = "";
const BLOCK_BYTES = 4096;
/** A folder and its zarr.json. */
const METADATA_BYTES = 2 * BLOCK_BYTES;

/** What never changes in a store. It is the key `store` of the attribute `labrig`. */
export interface StoreShape {
  /** Of each image, in frames. */
  sizes: Cell;
  positions: number;
  frame: FrameFormat;
  compressed: boolean;
}

/** The scan's record, with the layout of its images. */
export interface ScanAttributes {
  layout?: ScanLayout;
}

export interface TakenFrame {
  position: ImagePosition;
  cell: Cell;
  /** Its row in the scan's table. */
  point: number;
  calibration?: Calibration;
  bytes: Uint8Array;
}

interface Image {
  key: string;
  facts: ImageFacts;
}

type RootAttributes = ScanAttributes & { store: StoreShape; display_ranges: ImageDescription["displayRanges"] };

const storedSizesOf = ({ sizes, frame }: StoreShape): Cell => ({ ...sizes, c: sizes.c * planesPerFrame(frame) });

function levelsOf(shape: StoreShape): Level[] {
  return planLevels(shape.frame, storedSizesOf(shape), { hasPyramid: true, isCompressed: shape.compressed });
}

/** What one whole image needs on the disk, if compression saves nothing. */
export function imageBytes(shape: StoreShape): number {
  const sizes = storedSizesOf(shape);
  let total = METADATA_BYTES;
  for (const { plane, shard } of levelsOf(shape)) {
    const shards = Math.ceil(sizes.t / shard.t) * Math.ceil(sizes.c / shard.c) * Math.ceil(sizes.z / shard.z);
    const indexBytes = countPlanes(shard) * ENTRY_BYTES;
    total += METADATA_BYTES + shards * (indexBytes + BLOCK_BYTES) + countPlanes(sizes) * frameBytes(plane);
  }
  return Math.min(total, Number.MAX_SAFE_INTEGER);
}

export class ScanStore {
  private readonly folder: StoreFolder;
  private readonly levels: Level[];
  private readonly storedSizes: Cell;
  private readonly planes: PlaneWriter;
  /** By position. */
  private readonly images = new Map<number, Image>();
  /** The keys of the groups whose list of images is out of date. */
  private readonly staleLists = new Set<string>();
  private readonly changes = new Serial();
  private attributes: ScanAttributes = {};
  /** Each is from the channel's first frame in the store, so that tiles look alike. */
  private displayRanges: ImageDescription["displayRanges"] = {};

  private constructor(
    readonly path: string,
    private readonly shape: StoreShape,
  ) {
    this.folder = new StoreFolder(path);
    this.levels = levelsOf(shape);
    this.storedSizes = storedSizesOf(shape);
    this.planes = new PlaneWriter(this.folder, this.levels);
  }

  /** Makes the store, or goes on with the one that this series has. */
  static async open(path: string, id: string, shape: StoreShape): Promise<ScanStore> {
    const store = new ScanStore(path, shape);
    if (existsSync(path)) await store.load(id);
    else await store.create(id);
    return store;
  }

  /** Replaces the given keys of the attribute `labrig`, in a store that is not open. */
  static async restate(path: string, id: string, changes: ScanAttributes): Promise<void> {
    try {
      const shape = (await readMetadata<Group<object, RootAttributes>>(path))?.attributes?.labrig?.store;
      if (!shape) throw new LabrigError("not_found", `The scan's images are no longer at ${path}.`);
      const store = await ScanStore.open(path, id, shape);
      await store.describe({ ...store.attributes, ...changes });
      await store.sync();
    } catch (error) {
      throw fileError("write", path, explainLock(path, error));
    }
  }

  get unsyncedFiles(): number {
    return this.folder.unsynced.paths.size;
  }

  /** It must come before the first frame. A viewer can hold a file for long, so it soon fails as `busy`. */
  describe(attributes: ScanAttributes): Promise<void> {
    return this.changes.run(async () => {
      const before = this.attributes;
      this.attributes = attributes;
      try {
        // The root is last, so that what a kill cuts short is done again.
        if (!isDeepStrictEqual(before.layout, attributes.layout))
          for (const image of this.images.values()) await this.putImage(image, { flush: true });
        await this.putRoot();
      } catch (error) {
        this.attributes = before;
        throw explainLock(this.path, error);
      }
    });
  }

  /** Once it returns, readers find the frame, even if the process is killed. */
  write(frame: TakenFrame): Promise<void> {
    return this.changes.run(async () => {
      const { position, cell, point } = frame;
      this.checkWithin(position.index, cell);
      let image = this.images.get(position.index);
      // A point that is taken again is placed again, and a power cut may have damaged what it wrote.
      if (!image || point <= image.facts.first_point) image = await this.addImage(frame);
      checkSamePixels(image.facts, frame.calibration);
      if (!this.displayRanges[cell.c]) await this.noteDisplayRange(image, frame);
      await this.planes.write(image.key, planesOfFrame(frame.bytes, this.shape.frame, cell));
    });
  }

  /** Makes the next `sync` cover a frame that was written before the store was opened. */
  adopt(position: number, cell: Cell): void {
    const image = this.images.get(position);
    if (!image) throw new LabrigError("file_error", `${this.path} has lost the image of position ${position}.`);
    const count = planesPerFrame(this.shape.frame);
    this.folder.adopt(posix.join(image.key, METADATA_FILE));
    for (const [at, level] of this.levels.entries()) {
      const arrayKey = posix.join(image.key, String(at));
      this.folder.adopt(`${arrayKey}/${METADATA_FILE}`);
      for (let part = 0; part < count; part++)
        this.folder.adopt(`${arrayKey}/${locate(level, { ...cell, c: cell.c * count + part }).key}`);
    }
  }

  /** It fails as `busy`, once the frames are safe, if another program holds a list of the images. */
  async sync(): Promise<void> {
    const [listing] = await Promise.allSettled([this.changes.run(() => this.updateLists())]);
    await this.folder.unsynced.sync();
    if (listing.status === "rejected") throw explainLock(this.path, listing.reason);
  }

  /** Lets go of the open files, and does not sync. */
  close(): Promise<void> {
    return this.changes.run(() => this.planes.close());
  }

  private get layout(): ScanLayout {
    if (this.attributes.layout) return this.attributes.layout;
    throw new LabrigError("not_ready", `${this.path} has not been described yet.`);
  }

  /** Most programs open a store that is one image with less trouble. */
  private get isOneImage(): boolean {
    return this.shape.positions === 1 && !this.attributes.layout?.plate;
  }

  private checkWithin(position: number, { t, c, z }: Cell): void {
    const { sizes, positions } = this.shape;
    if (position < positions && t < sizes.t && c < sizes.c && z < sizes.z) return;
    throw new LabrigError("out_of_range", `The store has no frame at position ${position}, t=${t}, c=${c}, z=${z}.`);
  }

  private async create(id: string): Promise<void> {
    await makeFolder(dirname(this.path));
    // Fails if another camera has just made it.
    await mkdir(this.path);
    this.folder.unsynced.folders.add(dirname(this.path));
    await this.putRoot();
    await this.folder.put(OWNER_FILE, encodeOwner({ id, frame: this.shape.frame }, OWNER_VERSIONS.zarr3), {
      flush: true,
    });
  }

  /** The lists may be behind after a kill, so the images are found by their folders. */
  private async load(id: string): Promise<void> {
    checkOwner(this.path, id);
    const stored = (await readMetadata<Group<object, RootAttributes>>(this.path))?.attributes?.labrig;
    this.attributes = stored ?? {};
    this.displayRanges = stored?.display_ranges ?? {};
    if (!this.attributes.layout) return;
    const visit = async (key: string): Promise<void> => {
      const path = this.folder.pathOf(key);
      const facts = (await readMetadata<Group<object, ImageFacts>>(path))?.attributes?.labrig;
      if (facts?.first_point !== undefined) return this.noteImage({ key, facts: onlyFacts(facts) });
      const entries = await readdir(path, { withFileTypes: true });
      for (const entry of entries) if (entry.isDirectory()) await visit(posix.join(key, entry.name));
    };
    await visit(ROOT_KEY);
    if (this.staleLists.size > 0) this.staleLists.add(ROOT_KEY);
    this.folder.unsynced.folders.add(dirname(this.path));
  }

  private noteImage(image: Image): void {
    this.images.set(image.facts.position, image);
    if (this.isOneImage) return;
    const list = this.layout.plate ? wellOf(image.key) : SERIES_KEY;
    // The root names the wells, or says that there is a series.
    if (!existsSync(this.folder.pathOf(list, METADATA_FILE))) this.staleLists.add(ROOT_KEY);
    this.staleLists.add(list);
  }

  private keyOf({ index, well }: ImagePosition): string {
    const { plate } = this.layout;
    if (!plate) return this.isOneImage ? ROOT_KEY : String(index);
    const key = well && `${plate.rows[well.row] ?? ""}/${plate.columns[well.column] ?? ""}/${well.field}`;
    if (key && /^[a-z\d]+\/[a-z\d]+\/\d+$/i.test(key)) return key;
    throw new LabrigError("invalid_argument", "Each image of a plate needs a well, named by letters and digits.");
  }

  /** From the inside out, so that no file names one that is not there yet. */
  private async addImage({ position, point, calibration }: TakenFrame): Promise<Image> {
    const { index, name, site, tile, well, stageUm } = position;
    const key = this.keyOf(position);
    const facts = { position: index, position_name: name, site, tile, well: well?.name, stage_um: stageUm };
    const image = { key, facts: { ...facts, first_point: point, calibration } };
    const parts = key.split("/");
    for (const depth of parts.keys()) await this.folder.makeFolder(parts.slice(0, depth + 1).join("/"));
    const addArray = async (level: Level, at: number): Promise<void> => {
      const arrayKey = posix.join(key, String(at));
      await this.folder.makeFolder(arrayKey);
      await this.folder.put(`${arrayKey}/${METADATA_FILE}`, asciiJson(arrayMetadata(level, this.storedSizes)));
    };
    await allDone(this.levels.map(addArray));
    await this.putImage(image, { flush: false });
    this.noteImage(image);
    if (this.images.size <= MAX_LISTED_AT_ONCE) await unlessLocked(() => this.updateLists());
    return image;
  }

  /** A viewer that holds one of the files costs only the range. */
  private async noteDisplayRange(image: Image, { cell, bytes }: TakenFrame): Promise<void> {
    this.displayRanges[cell.c] = displayRangeOf(bytes, this.shape.frame);
    await unlessLocked(async () => {
      if (!this.isOneImage) await this.putImage(image, { flush: true });
      await this.putRoot();
    });
  }

  private omeOf({ facts }: Image): object {
    const { frame } = this.shape;
    const image = { ...describeImage(facts, this.layout, frame), displayRanges: this.displayRanges };
    return imageMetadata(image, frame, this.levels.length);
  }

  private async putImage(image: Image, { flush }: { flush: boolean }): Promise<void> {
    if (image.key === ROOT_KEY) return this.putRoot(image);
    await this.folder.put(`${image.key}/${METADATA_FILE}`, encodeGroup(this.omeOf(image), image.facts), {
      flush,
      lockWaitMs: BRIEF_LOCK_MS,
    });
  }

  private get listed(): ListedImage[] {
    const images = [...this.images.values()].sort((a, b) => a.facts.position - b.facts.position);
    return images.map(({ key, facts }) => ({ key, name: facts.position_name }));
  }

  /** OME-Zarr has no empty plate or series, so a store without images is a plain group. */
  private rootOme(only?: Image): object | undefined {
    if (only) return this.omeOf(only);
    if (this.images.size === 0) return undefined;
    const { plate } = this.layout;
    return plate ? plateMetadata(plate, this.listed) : { "bioformats2raw.layout": 3 };
  }

  private async putRoot(only = this.isOneImage ? this.images.get(0) : undefined): Promise<void> {
    await this.updateLists({ withRoot: false });
    const own = { store_version: STORE_VERSION, store: this.shape, display_ranges: this.displayRanges };
    const labrig = { ...this.attributes, ...only?.facts, ...own };
    const options = { flush: true, lockWaitMs: BRIEF_LOCK_MS };
    await this.folder.put(METADATA_FILE, encodeGroup(this.rootOme(only), labrig), options);
    this.staleLists.delete(ROOT_KEY);
  }

  /** A list that another program holds stays stale, and holds up no frame for long. */
  private async updateLists({ withRoot = true } = {}): Promise<void> {
    if (this.staleLists.size === 0) return;
    const { folder, listed } = this;
    const put = (key: string, content: string | Buffer): Promise<void> =>
      folder.put(key, content, { lockWaitMs: PASSING_LOCK_MS });
    for (const key of this.staleLists) {
      if (key === ROOT_KEY) continue;
      if (this.layout.plate) {
        await put(`${posix.dirname(key)}/${METADATA_FILE}`, encodeGroup());
        await put(`${key}/${METADATA_FILE}`, encodeWell(key, listed));
      } else {
        await folder.makeFolder(key);
        await put(
          `${key}/METADATA.ome.xml`,
          seriesXml(listed, this.shape.frame, this.storedSizes, this.layout.channels),
        );
        await put(`${key}/${METADATA_FILE}`, encodeSeries(listed));
      }
      this.staleLists.delete(key);
    }
    if (withRoot && this.staleLists.has(ROOT_KEY)) await this.putRoot();
  }
}
