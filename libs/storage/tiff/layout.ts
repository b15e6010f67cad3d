// How labrig lays out the TIFF of a recording, so that it can grow and be cut off at any moment.
//
//   front     the header, a pointer to the newest note, and the first page's directory with a short description
//   batches   pixels, and then their pages' directories
//   notes     among the batches: each recording's metadata, which points to the note of the recording before
//   tail      the whole description. Only a closed file has it, and an append writes over it
//
// A file of layout 1 has only a header and batches, with no page names. Frames are appended to it in that way.
import { frameBytes, type FrameFormat } from "#frames";
import { cannotAppend, checkAppendable } from "../formats/format.js";
import type { OutputFile } from "../output-file.js";
import { TiffFile, type Directory, type Span } from "./directory.js";
import {
  directoryTemplate,
  encodeDirectory,
  encodeHeader,
  HEADER_BYTES,
  PAGE_NAME_BYTES,
  paddingAfter,
  type Entry,
} from "./encode.js";
import { History, type RecordingNote } from "./history.js";
import { pageOf } from "./page.js";

const SIGNATURE_OFFSET = 16;
const SIGNATURES = { 1: "labrig layout 1\0", 2: "labrig layout 2\0" };
/** The front is written in one call, and lies within a page of memory, so a kill cannot tear it. */
const FRONT_BYTES = 2048;
/** An offset of 6 bytes and a length of 4. */
const NOTE_POINTER_OFFSET = HEADER_BYTES;
const FIRST_DIRECTORY_OFFSET = 48;
/** The description names only this many of the recordings in a file: the newest. */
const MAX_NOTES = 10_000;

/** Where the pages are. */
export interface Chain {
  isBig: boolean;
  firstPixelOffset: number;
  /** 0 if there is no such page. */
  secondDirectory: number;
  lastDirectory: number;
}

/** What a file holds. */
export interface Contents {
  layout: keyof typeof SIGNATURES;
  frames: number;
  /** Where the frames and notes end. */
  endBytes: number;
  chain: Chain;
  history: History;
  newestNote?: Span;
  /** Whether all that follows `endBytes` is the description that labrig wrote there. */
  hasTail: boolean;
}

interface StoredNote extends RecordingNote {
  previous?: Span;
}

export function encodeNote(note: RecordingNote, previous: Span | undefined): Buffer {
  return Buffer.from(JSON.stringify({ ...note, previous } satisfies StoredNote));
}

export function encodeSignedHeader(layout: Contents["layout"], firstDirectory: number, isBig: boolean): Buffer {
  const header = encodeHeader(firstDirectory, isBig);
  header.write(SIGNATURES[layout], SIGNATURE_OFFSET, "latin1");
  return header;
}

/** Without `firstPage`, the front of a file that has no frames. */
export function encodeFront(chain: Chain, newestNote: Span | undefined, firstPage?: Entry[]): Buffer {
  const front = Buffer.alloc(FRONT_BYTES);
  front.set(encodeSignedHeader(2, firstPage ? FIRST_DIRECTORY_OFFSET : 0, chain.isBig));
  front.writeUIntLE(newestNote?.offset ?? 0, NOTE_POINTER_OFFSET, 6);
  front.writeUInt32LE(newestNote?.length ?? 0, NOTE_POINTER_OFFSET + 6);
  if (!firstPage) return front;
  const { bytes } = encodeDirectory(firstPage, chain.isBig, FIRST_DIRECTORY_OFFSET, chain.secondDirectory);
  front.set(bytes, FIRST_DIRECTORY_OFFSET);
  return front;
}

export async function pageNameOf(tiff: TiffFile, { name }: Directory): Promise<string> {
  return name ? (await tiff.peek(name.offset, PAGE_NAME_BYTES - 1)).toString("latin1").trimEnd() : "";
}

async function layoutOf(file: OutputFile): Promise<Contents["layout"]> {
  const { length } = SIGNATURES[1];
  const { buffer } = await file.handle.read(Buffer.alloc(length), 0, length, SIGNATURE_OFFSET);
  const signature = buffer.toString("latin1");
  if (signature === SIGNATURES[1]) return 1;
  if (signature === SIGNATURES[2]) return 2;
  throw cannotAppend(file.path, "it is not a TIFF file that labrig wrote");
}

/** Undefined if a power cut kept the note from the disk. The frames matter more, so that is no failure. */
async function readNote(tiff: TiffFile, { offset, length }: Span): Promise<StoredNote | undefined> {
  if (offset + length > tiff.sizeBytes) return undefined;
  const text = (await tiff.read(offset, length)).toString();
  try {
    const note = JSON.parse(text) as StoredNote;
    return Number.isSafeInteger(note.firstFrame) ? note : undefined;
  } catch {
    return undefined;
  }
}

async function readNotes(tiff: TiffFile, contents: Contents): Promise<void> {
  const pointer = await tiff.read(NOTE_POINTER_OFFSET, 10);
  const { notes } = contents.history;
  let span: Span | undefined = { offset: pointer.readUIntLE(0, 6), length: pointer.readUInt32LE(6) };
  while (span && notes.length < MAX_NOTES) {
    const note = await readNote(tiff, span);
    if (!note) break;
    contents.newestNote ??= span;
    contents.endBytes = Math.max(contents.endBytes, span.offset + span.length);
    // A recording that was killed before its first frame has left only its note.
    if (note.firstFrame < (notes[0]?.firstFrame ?? contents.frames)) notes.unshift(note);
    span = note.previous;
  }
}

/** Throws if frames of this format cannot follow. `isBig` is for a file that is empty. */
export async function readContents(file: OutputFile, frame: FrameFormat, isBig: boolean): Promise<Contents> {
  const chain = { isBig, firstPixelOffset: 0, secondDirectory: 0, lastDirectory: 0 };
  const layout = file.sizeBytes === 0 ? 2 : await layoutOf(file);
  const endBytes = layout === 1 ? HEADER_BYTES : FRONT_BYTES;
  const contents: Contents = { layout, frames: 0, endBytes, chain, history: new History(), hasTail: false };
  if (file.sizeBytes === 0) return contents;

  const tiff = await TiffFile.open(file.handle);
  chain.isBig = tiff.big;
  const directoryBytes = directoryTemplate(frame, tiff.big, layout === 2).bytes.length;
  let description: Span | undefined;
  for await (const directory of tiff.directories()) {
    const { tags, offset, name, descriptions } = directory;
    if (contents.frames === 0) {
      checkAppendable(file.path, pageOf(tags).format, frame);
      chain.firstPixelOffset = tags.stripOffsets![0]!;
      description = descriptions[0];
    }
    // The front and the last directory are written again, and would undo what another program has done.
    const isMoved = contents.frames === 0 && offset !== FIRST_DIRECTORY_OFFSET;
    if (layout === 2 && (isMoved || !name)) throw cannotAppend(file.path, "another program has changed it");
    if (contents.frames === 1) chain.secondDirectory = offset;
    chain.lastDirectory = offset;
    contents.frames++;
    contents.history.addPage(await pageNameOf(tiff, directory));
    contents.endBytes = offset + directoryBytes;
  }
  if (layout === 2 && contents.frames === 1) {
    // The only page's directory is in the front, and the one that its batch had is not in the chain.
    const pixelsEnd = chain.firstPixelOffset + frameBytes(frame);
    contents.endBytes = pixelsEnd + paddingAfter(pixelsEnd).length + directoryBytes;
  }
  if (layout === 2) await readNotes(tiff, contents);
  if (!description || description.offset < FRONT_BYTES) return contents;
  const tailOffset = contents.endBytes + paddingAfter(contents.endBytes).length;
  contents.hasTail = description.offset === tailOffset && tailOffset + description.length === file.sizeBytes;
  return contents;
}
