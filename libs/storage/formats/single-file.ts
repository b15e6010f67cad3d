// What all formats have in common that keep their frames in one growing file.
import { open, stat, type FileHandle } from "node:fs/promises";
import type { FrameFormat } from "#frames";
import { whenUnlocked } from "#system";
import { BRIEF_LOCK_MS, OutputFile } from "../output-file.js";
import type { FileFormat, FindSidecar, RecordingWriter, Stack, WriterOptions } from "./format.js";

/** The whole frames that a file holds, and where they end. */
export interface Found {
  frames: number;
  endBytes: number;
}

export interface Appender extends Pick<RecordingWriter, "write" | "describe"> {
  /** Writes what follows the last frame. */
  finish?(): Promise<void>;
}

/** How frames lie in the file. */
export interface FileLayout<Extent extends Found> {
  /** Reads what the file holds, which may be nothing. Throws if frames of this format cannot follow. */
  measure(file: OutputFile, frame: FrameFormat): Promise<Extent>;
  /** Readies the file for more frames. */
  begin(file: OutputFile, found: Extent, options: WriterOptions): Promise<Appender>;
  /** After a crash: removes what is half written. */
  repair(file: OutputFile, found: Extent, frame: FrameFormat): Promise<void>;
  read(handle: FileHandle, findSidecar: FindSidecar): Promise<Omit<Stack, "close"> | undefined>;
}

type Operations = Pick<FileFormat, "isFolder" | "open" | "countFrames" | "recover" | "read">;

export function singleFile<Extent extends Found>(layout: FileLayout<Extent>): Operations {
  return {
    isFolder: false,

    async open(path, options) {
      const file = await OutputFile.open(path, options.mode, options.lockWaitMs);
      file.waitOutLocks();
      try {
        const found = await layout.measure(file, options.frame);
        const framesBefore = found.frames;
        const appender = await layout.begin(file, found, options);
        return {
          framesBefore,
          write: (blocks) => appender.write(blocks),
          describe: appender.describe?.bind(appender),
          checkStillThere: () => file.checkStillThere(),
          sync: () => file.sync(),
          async close() {
            try {
              await appender.finish?.();
            } finally {
              await file.close();
            }
          },
        };
      } catch (error) {
        await file.handle.close();
        throw error;
      }
    },

    countFrames: (path, frame) =>
      OutputFile.using(path, "read", BRIEF_LOCK_MS, async (file) => (await layout.measure(file, frame)).frames),

    recover: (path, frame) =>
      OutputFile.using(path, "existing", BRIEF_LOCK_MS, async (file) => {
        const found = await layout.measure(file, frame);
        await layout.repair(file, found, frame);
        await file.sync();
        return found.frames;
      }),

    async read(path, findSidecar) {
      if (!(await stat(path)).isFile()) return undefined;
      const handle = await whenUnlocked(() => open(path));
      let stack;
      try {
        stack = await layout.read(handle, findSidecar);
        return stack && { ...stack, close: () => handle.close() };
      } finally {
        if (!stack) await handle.close();
      }
    },
  };
}
