// What a file format must do. docs/development.md says how to add one.
import { LabrigError } from "#base";
import type { Settings } from "#cam-control";
import { describeFormat, sameFormat, type Block, type Dtype, type FrameFormat } from "#frames";
import type { RecordingMetadata } from "../metadata.js";
import type { Sidecar } from "../sidecar-reading.js";

/** Adds frames to one file or folder. After each `write`, and after a crash within one, the frames so far can be read. */
export interface FrameWriter {
  /** Frames in order, with their times. The blocks' memory is reused afterwards. A failure must leave no half frame. */
  write(blocks: Block[]): Promise<void>;
  /** Returns once all that was written would survive a power cut. After the disk has failed once, it always fails. */
  sync(): Promise<void>;
  /** Syncs, and lets go of the file even if that fails. */
  close(): Promise<void>;
}

export interface RecordingWriter extends FrameWriter {
  /** The frames that the file held when it was opened. */
  readonly framesBefore: number;
  /** Fails if the file has been moved, deleted or cut short. It is called each second. */
  checkStillThere(): Promise<void>;
  /** Replaces the metadata that it was opened with. A recording does not wait for the lab's devices to answer. */
  describe?(metadata: RecordingMetadata): Promise<void>;
}

/** What a recording tells its writer. */
export interface WriterOptions {
  /** "create" fails if the file exists. "extend" goes on from what it holds, or refuses and changes nothing. */
  mode: "create" | "replace" | "extend";
  /** Of every block that will be written. Its type is the one that `fileDtype` chose. */
  frame: FrameFormat;
  /** The keys of the settings file that are known by now, for a format that holds metadata of its own. */
  settings: Settings;
  metadata?: RecordingMetadata;
  /** How long opening waits while another program has the file locked. By default, as long as frames can wait. */
  lockWaitMs?: number;
  /** Adds a sentence to the recording's warnings. */
  warn(message: string): void;
}

/** Frames of one format, open for reading. */
export interface Stack {
  format: FrameFormat;
  count: number;
  /** Half sentences on what the file holds that the frames do not show. */
  warnings: string[];
  read(position: number): Promise<Uint8Array>;
  close(): Promise<void>;
}

/** Looks for the settings file of the recording that is being read. */
export type FindSidecar = () => Promise<Sidecar | undefined>;

export interface FileFormat<Options = WriterOptions, Writer extends FrameWriter = RecordingWriter> {
  /** As users give it, and as the settings file and the journal store it. */
  name: string;
  /** Formats of one family open in the same programs, and can be appended to each other's files. */
  family: string;
  /** In lower case. The first is given to the names that labrig makes. */
  extensions: readonly [string, ...string[]];
  /** Whether recordings and snapshots are offered the format. */
  isForRecordings: boolean;
  isFolder: boolean;
  /** The type in which pixels of this type are stored. */
  fileDtype(dtype: Dtype): Dtype;
  open(path: string, options: Options): Promise<Writer>;
  /** Counts the whole frames, and changes nothing. */
  countFrames(path: string, frame: FrameFormat): Promise<number>;
  /** After a crash: removes what is half written, and counts the whole frames. Fails with ENOENT if nothing is there. */
  recover(path: string, frame: FrameFormat): Promise<number>;
  /** Undefined if `path` is not of this format. Errors are half sentences, which follow the file's name. */
  read(path: string, findSidecar: FindSidecar): Promise<Stack | undefined>;
}

export function cannotAppend(path: string, cause: string): LabrigError {
  return new LabrigError("invalid_argument", `Cannot append to ${path}: ${cause}. Choose another name.`);
}

export function checkAppendable(path: string, held: FrameFormat, added: FrameFormat): void {
  if (sameFormat(held, added)) return;
  throw cannotAppend(path, `it holds ${describeFormat(held)} frames, and these are ${describeFormat(added)}`);
}
