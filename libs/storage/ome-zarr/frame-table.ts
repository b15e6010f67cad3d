// The array `frames` of a recording, with a row for each frame. It shows when each was taken, and where the gaps are.
import { readFile } from "node:fs/promises";
import { bytesOf, type Block } from "#frames";
import { whenUnlocked } from "#system";
import { onDisk, OutputFile, sizeOf } from "../output-file.js";
import { FRAME_LOCK_MS, type StoreFolder } from "./folder.js";
import { DOTTED_KEYS, LITTLE_ENDIAN } from "./levels.js";

export const TABLE_KEY = "frames";
const COLUMNS = ["time_s", "index", "acquisition", "exposure_s"];
const ROW_BYTES = COLUMNS.length * Float64Array.BYTES_PER_ELEMENT;
const CHUNK_ROWS = 4096;
/** A frame is on time if its stamp is within half a period of the even spacing, or within this. */
const STAMP_JITTER_S = 0.05;

const chunkKey = (row: number): string => `${TABLE_KEY}/c.${Math.floor(row / CHUNK_ROWS)}.0`;

export function tableMetadata(rows: number): { shape: number[]; [key: string]: unknown } {
  return {
    shape: [rows, COLUMNS.length],
    zarr_format: 3,
    node_type: "array",
    data_type: "float64",
    chunk_grid: { name: "regular", configuration: { chunk_shape: [CHUNK_ROWS, COLUMNS.length] } },
    chunk_key_encoding: DOTTED_KEYS,
    fill_value: 0,
    codecs: [LITTLE_ENDIAN],
    dimension_names: ["t", "column"],
    attributes: { columns: COLUMNS },
  };
}

function rowsOf(blocks: Block[]): Uint8Array {
  const cells: number[] = [];
  for (const { count, timestampS, periodS, firstIndex, acquisitionId, label } of blocks) {
    const exposureS = Number(label?.settings?.exposure_s ?? NaN);
    for (let at = 0; at < count; at++) cells.push(timestampS + at * periodS, firstIndex + at, acquisitionId, exposureS);
  }
  return bytesOf(Float64Array.from(cells));
}

/** The file, within the store, that has a frame's row, and the row's place in it. */
export function locateRow(row: number): { key: string; offset: number; length: number } {
  return { key: chunkKey(row), offset: (row % CHUNK_ROWS) * ROW_BYTES, length: ROW_BYTES };
}

export class FrameTable {
  private chunk?: OutputFile;

  constructor(private readonly folder: StoreFolder) {}

  async write(firstRow: number, blocks: Block[]): Promise<void> {
    let left = rowsOf(blocks);
    for (let row = firstRow; left.length > 0;) {
      const chunk = await this.open(chunkKey(row));
      const offset = (row % CHUNK_ROWS) * ROW_BYTES;
      const written = await chunk.writeAt(offset, [left.subarray(0, CHUNK_ROWS * ROW_BYTES - offset)]);
      this.folder.unsynced.paths.add(chunk.path);
      left = left.subarray(written);
      row += written / ROW_BYTES;
    }
  }

  /** The time from each of the first `count` frames to the next. Undefined if there is a gap, or they are uneven. */
  async evenStepS(count: number): Promise<number | undefined> {
    if (count < 2) return undefined;
    const [firstS = NaN, firstIndex = NaN, acquisition] = await this.readChunk(0);
    const lastS = (await this.readChunk(count - 1))[((count - 1) % CHUNK_ROWS) * COLUMNS.length] ?? NaN;
    const stepS = (lastS - firstS) / (count - 1);
    for (let start = 0; start < count; start += CHUNK_ROWS) {
      const cells = await this.readChunk(start);
      for (let row = start; row < Math.min(count, start + CHUNK_ROWS); row++) {
        const at = (row - start) * COLUMNS.length;
        const isOnTime = Math.abs(cells[at]! - firstS - row * stepS) <= Math.max(stepS / 2, STAMP_JITTER_S);
        if (!isOnTime || cells[at + 1] !== firstIndex + row || cells[at + 2] !== acquisition) return undefined;
      }
    }
    return stepS > 0 ? Number(stepS.toPrecision(6)) : undefined;
  }

  /** It does not sync. */
  async close(): Promise<void> {
    const { chunk } = this;
    this.chunk = undefined;
    if (chunk) await onDisk(chunk.path, chunk.handle.close());
  }

  private async isWhole(key: string): Promise<boolean> {
    const path = this.folder.pathOf(key);
    return (await onDisk(path, sizeOf(path))) === CHUNK_ROWS * ROW_BYTES;
  }

  /** Empty if a power cut has cost the chunk of this row. */
  private async readChunk(row: number): Promise<Float64Array> {
    if (!(await this.isWhole(chunkKey(row)))) return new Float64Array();
    const path = this.folder.pathOf(chunkKey(row));
    return new Float64Array(new Uint8Array(await whenUnlocked(() => onDisk(path, readFile(path)))).buffer);
  }

  private async open(key: string): Promise<OutputFile> {
    const path = this.folder.pathOf(key);
    if (this.chunk?.path === path) return this.chunk;
    await this.close();
    if (!(await this.isWhole(key))) await this.folder.put(key, new Uint8Array(CHUNK_ROWS * ROW_BYTES));
    this.chunk = await OutputFile.open(path, "existing", FRAME_LOCK_MS);
    return this.chunk;
  }
}
