// Appends frames to a TIFF, which can be read after each step. layout.ts shows where things are.
import { frameBytes, type Block } from "#frames";
import type { WriterOptions } from "../formats/format.js";
import type { Appender } from "../formats/single-file.js";
import type { RecordingMetadata } from "../metadata.js";
import { isOutOfRoom, type OutputFile } from "../output-file.js";
import { TiffFile, type Span } from "./directory.js";
import {
  directoryTemplate,
  encodeDirectories,
  encodePointer,
  encodeText,
  paddingAfter,
  pageEntries,
  pointerBytes,
} from "./encode.js";
import { pageNames } from "./history.js";
import { encodeFront, encodeNote, encodeSignedHeader, pageNameOf, type Chain, type Contents } from "./layout.js";
import { firstPageEntries, omeXml } from "./ome.js";

/** The most that the padding of one batch adds. */
const PADDING_BYTES = 16;

export interface Variant {
  isBig: boolean;
  classicLimitBytes: number;
}

/** What a write of the front changes. */
interface FrontChange {
  chain?: Chain;
  addedNames?: string[];
  newestNote?: Span;
  tail?: Span;
}

export class TiffWriter implements Appender {
  private metadata?: RecordingMetadata;
  /** A file that gets no frames stays as it was. */
  private hasBegun = false;
  private readonly previousNote?: Span;

  constructor(
    private readonly file: OutputFile,
    private readonly contents: Contents,
    private readonly options: WriterOptions,
    private readonly variant: Variant,
  ) {
    this.metadata = options.metadata;
    this.previousNote = contents.newestNote;
  }

  private get isDescribed(): boolean {
    return this.contents.layout === 2;
  }

  /** Each batch is its pixels and then its directories. Only when both are written is it linked to the pages before. */
  async write(blocks: Block[]): Promise<void> {
    const { file, contents } = this;
    const { frame: format } = this.options;
    if (!this.hasBegun) await this.begin();
    const names = pageNames(blocks);
    const count = names.length;
    const size = frameBytes(format);
    await this.makeRoom(count * (size + this.template(false).bytes.length) + PADDING_BYTES);

    const lead = paddingAfter(file.sizeBytes);
    const start = file.sizeBytes + lead.length;
    const gap = paddingAfter(start + count * size);
    const offset = start + count * size + gap.length;
    const pixelOffsetOf = (page: number): number => start + page * size;
    const directories = this.directories(contents.chain.isBig, offset, names, pixelOffsetOf);
    const directoryBytes = directories.length / count;
    const chain = { ...contents.chain, lastDirectory: offset + (count - 1) * directoryBytes };
    if (contents.frames === 0) chain.firstPixelOffset = start;
    if (contents.frames < 2 && contents.frames + count >= 2)
      chain.secondDirectory = offset + (1 - contents.frames) * directoryBytes;

    const pieces = [lead, ...blocks.map(({ bytes }) => bytes), gap, directories];
    await file.append(pieces, () => this.link(offset, { chain, addedNames: names }));
    contents.chain = chain;
    contents.frames += count;
    for (const name of names) contents.history.addPage(name);
  }

  async describe(metadata: RecordingMetadata): Promise<void> {
    this.metadata = metadata;
    if (!this.hasBegun || !this.isDescribed) return;
    this.contents.history.notes.at(-1)!.metadata = metadata;
    await this.writeNote();
  }

  async finish(): Promise<void> {
    if (!this.hasBegun) return;
    try {
      await this.writeTail();
    } catch (error) {
      // A disk that the frames have filled has no room for the tail, and the file is whole without it.
      if (!isOutOfRoom(error)) throw error;
      this.options.warn("The disk had no room for the TIFF's list of the frames' times and the lab's values.");
    }
  }

  /** After a crash: the front may count fewer pages than there are, and point to a tail that is about to go. */
  async repair(): Promise<void> {
    if (this.isDescribed) await this.writeFront();
    if (this.contents.endBytes < this.file.sizeBytes) await this.file.cutTo(this.contents.endBytes);
    this.hasBegun = true;
    await this.finish();
  }

  private async begin(): Promise<void> {
    const { contents } = this;
    const { history } = contents;
    if (this.isDescribed) {
      if (contents.hasTail) {
        await this.writeFront();
        await this.file.cutTo(contents.endBytes);
        contents.hasTail = false;
      }
      const hadScale = history.pixelSizeUm !== undefined;
      // A note that could not be written is still in the list.
      history.notes = history.notes.filter(({ firstFrame }) => firstFrame < contents.frames);
      history.notes.push({ firstFrame: contents.frames, metadata: this.metadata });
      await this.writeNote();
      if (hadScale && !history.pixelSizeUm)
        this.options.warn("The frames that the file had before have another pixel size, so it now shows no scale.");
    }
    this.hasBegun = true;
  }

  private async writeNote(): Promise<void> {
    const { file, contents } = this;
    const note = encodeNote(contents.history.notes.at(-1)!, this.previousNote);
    const newestNote = { offset: file.sizeBytes, length: note.length };
    await file.append([note], () => this.writeFront({ newestNote }));
    contents.newestNote = newestNote;
  }

  private async writeTail(): Promise<void> {
    const { file, contents } = this;
    if (!this.isDescribed || contents.frames === 0) return;
    const xml = encodeText(omeXml(contents.history.whole(this.options.frame)));
    await this.makeRoom(xml.length + PADDING_BYTES);
    const lead = paddingAfter(file.sizeBytes);
    const tail = { offset: file.sizeBytes + lead.length, length: xml.length };
    await file.append([lead, xml], () => this.writeFront({ tail }));
  }

  private async writeFront(change: FrontChange = {}): Promise<void> {
    const { contents } = this;
    const { chain = contents.chain, newestNote = contents.newestNote, addedNames = [], tail } = change;
    const { frame } = this.options;
    const image = contents.history.outline(frame, addedNames);
    const name = contents.history.firstName ?? addedNames[0];
    const firstPage =
      name === undefined
        ? undefined
        : [...pageEntries(frame, chain.isBig, chain.firstPixelOffset, name), ...firstPageEntries(image, tail)];
    await this.file.writeAt(0, [encodeFront(chain, newestNote, firstPage)]);
  }

  /** Puts the directories at `offset` at the end of the chain. The front then counts them. */
  private async link(offset: number, change: FrontChange): Promise<void> {
    const { frames, chain } = this.contents;
    const { isBig } = chain;
    // The first page's directory is a part of the front.
    if (this.isDescribed && frames < 2) return this.writeFront(change);
    const field = frames === 0 ? pointerBytes(isBig) : chain.lastDirectory + this.template(isBig).linkField;
    await this.file.writeAt(field, [encodePointer(offset, isBig)]);
    if (!this.isDescribed) return;
    try {
      await this.writeFront(change);
    } catch (error) {
      // The batch is about to be cut off. If this fails too, the first failure is the one that says why.
      await Promise.allSettled([this.file.writeAt(field, [encodePointer(0, isBig)])]);
      throw error;
    }
  }

  private async makeRoom(addedBytes: number): Promise<void> {
    const { variant } = this;
    const isOutgrown = this.file.sizeBytes + addedBytes > variant.classicLimitBytes;
    if (this.contents.chain.isBig || !(isOutgrown || variant.isBig)) return;
    await this.becomeBig();
    if (isOutgrown) this.options.warn("The file outgrew the 4 GiB of a plain TIFF, and is now a BigTIFF.");
  }

  /** Writes 64-bit directories for the pixels that are there, and then switches over in one small write. */
  private async becomeBig(): Promise<void> {
    const { file, contents } = this;
    const pixelOffsets: number[] = [];
    const names: string[] = [];
    const classic = await TiffFile.open(file.handle);
    for await (const directory of classic.directories()) {
      pixelOffsets.push(directory.tags.stripOffsets![0]!);
      names.push(await pageNameOf(classic, directory));
    }
    const lead = paddingAfter(file.sizeBytes);
    const offset = file.sizeBytes + lead.length;
    const directories = this.directories(true, offset, names, (page) => pixelOffsets[page]!);
    const directoryBytes = this.template(true).bytes.length;
    const offsetOf = (page: number): number => (page >= 0 && page < names.length ? offset + page * directoryBytes : 0);
    const chain = {
      ...contents.chain,
      isBig: true,
      secondDirectory: offsetOf(1),
      lastDirectory: offsetOf(names.length - 1),
    };
    await file.append([lead, directories], () =>
      this.isDescribed ? this.writeFront({ chain }) : file.writeAt(0, [encodeSignedHeader(1, offsetOf(0), true)]),
    );
    contents.chain = chain;
  }

  private template(isBig: boolean): ReturnType<typeof directoryTemplate> {
    return directoryTemplate(this.options.frame, isBig, this.isDescribed);
  }

  private directories(big: boolean, offset: number, names: string[], pixelOffsetOf: (page: number) => number): Buffer {
    const nameOf = this.isDescribed ? (page: number): string => names[page]! : undefined;
    return encodeDirectories({ format: this.options.frame, big, count: names.length, offset, pixelOffsetOf, nameOf });
  }
}
