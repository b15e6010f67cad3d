import type { Directory, TiffFile } from "../tiff/directory.js";
import { StillSeeking } from "./source.js";

const PAGES_PER_MARK = 32;
const WALK_MS = 300;

/** Where a TIFF's pages are. They form a chain, which is followed only as far as somebody has looked. */
export class TiffIndex {
  /** The pages that have been found so far. */
  count = 0;
  private readonly marks: number[] = [];
  private lastOffset?: number;

  /** `identity` changes when the file is written anew. */
  constructor(readonly identity: string) {}

  /** Goes on towards this many pages for a short time. Returns false if the time ran out. */
  async walk(file: TiffFile, pages: number): Promise<boolean> {
    const deadlineMs = performance.now() + WALK_MS;
    // Another call may be walking too, so this one counts for itself.
    let page = Math.max(this.count - 1, 0);
    try {
      for await (const { offset } of file.directories(this.lastOffset)) {
        if (page === this.count) this.add(offset);
        page++;
        // Pages that form a loop would never end. A directory takes more than 32 bytes.
        if (this.count >= Math.min(pages, file.sizeBytes / 32)) return true;
        if (performance.now() > deadlineMs) return false;
      }
    } catch (error) {
      // The chain of a file that grows, or that was cut off, leads beyond its end. The pages before that are good.
      if (this.count === 0) throw error;
    }
    return true;
  }

  /** Undefined if the file ends before that page. */
  async find(file: TiffFile, page: number): Promise<Directory | undefined> {
    if (page >= this.count && !(await this.walk(file, page + 1))) throw new StillSeeking(this.count / (page + 1));
    if (page >= this.count) return undefined;
    let stepsLeft = page % PAGES_PER_MARK;
    for await (const directory of file.directories(this.marks[Math.floor(page / PAGES_PER_MARK)])) {
      if (stepsLeft === 0) return directory;
      stepsLeft--;
    }
    return undefined;
  }

  private add(offset: number): void {
    if (this.count % PAGES_PER_MARK === 0) this.marks.push(offset);
    this.lastOffset = offset;
    this.count++;
  }
}
