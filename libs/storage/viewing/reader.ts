// Answers the calls of ViewingService.
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileError, LabrigError, MiB } from "#base";
import type { FrameFact, PictureRequest, StoredDescription, StoredFrame } from "#contract";
import { frameBytes, numpyName } from "#frames";
import { OWNER_FILE, isZarr3 } from "../zarr/owner.js";
import { encodePicture, makePicture, type Pause } from "./picture.js";
import { Recent } from "./recent.js";
import { openRecording } from "./recording.js";
import { factsInTable } from "./scan-table.js";
import { MAX_FRAME_BYTES, StillSeeking, type CheckPath, type Source } from "./source.js";
import { openZarr2 } from "./zarr2-source.js";

const MAX_FACTS = 200;
/** A store of many images is slow to open, and is opened anew only after this many times as long. */
const REOPEN_FACTOR = 5;
const FIRST_FRAME: StoredFrame = { position: 0, timePoint: 0, channel: 0, slice: 0 };

export interface Piece {
  data: Uint8Array;
  sizeBytes: number;
  pictureId: string;
}

function checkWithin({ description }: Source, frame: StoredFrame, isMosaic = false): void {
  const { positions, mosaics, timePoints, channels, slices } = description;
  const axes: [string, number, number][] = [
    [isMosaic ? "mosaic" : "position", frame.position, isMosaic ? mosaics.length : positions],
    ["time point", frame.timePoint, timePoints],
    ["channel", frame.channel, channels.length],
    ["slice", frame.slice, slices],
  ];
  for (const [name, index, count] of axes) {
    if (index >= count)
      throw new LabrigError("out_of_range", `There is no ${name} ${index}. There are ${count}, from 0.`);
  }
}

export class StoredReader {
  private readonly sources = new Recent<{ source: Source; freshUntilMs: number }>(8);
  /** Those of which a client has yet to fetch further pieces. */
  private readonly pictures = new Recent<Buffer>(8);

  constructor(private readonly check: CheckPath) {}

  describe(path: string): Promise<StoredDescription> {
    return this.reading(path, async () => (await this.open(path, "anew")).description);
  }

  facts(path: string, frame = FIRST_FRAME): Promise<FrameFact[]> {
    return this.reading(path, async () => {
      if (/\.csv$/i.test(path)) return (await factsInTable(path, frame, this.check)).slice(0, MAX_FACTS);
      const source = await this.open(path, "as before");
      checkWithin(source, frame);
      return (await source.facts(frame)).slice(0, MAX_FACTS);
    });
  }

  async picture(request: PictureRequest, pieceBytes: number, pause: Pause): Promise<Piece> {
    const { path, frame = FIRST_FRAME } = request;
    const picture = await this.reading(path, async () => {
      const source = await this.open(path, "as before");
      checkWithin(source, frame, request.mosaic);
      return makePicture(source, frame, request, pause).catch((error: unknown) => {
        if (!(error instanceof StillSeeking)) throw error;
        return { header: { dtype: numpyName(source.format.dtype), isWhole: false, seekShare: error.share } };
      });
    });
    const pictureId = randomUUID();
    this.pictures.set(pictureId, encodePicture(picture));
    return this.piece(pictureId, 0, pieceBytes);
  }

  piece(pictureId: string, offsetBytes: number, pieceBytes: number): Piece {
    const bytes = this.pictures.get(pictureId);
    if (!bytes) throw new LabrigError("busy", "That picture has made room for others. Ask for it anew.");
    if (offsetBytes + pieceBytes >= bytes.length) this.pictures.delete(pictureId);
    // A copy, since a view would take its whole buffer along to the other process.
    const data = new Uint8Array(bytes.subarray(offsetBytes, offsetBytes + pieceBytes));
    return { data, sizeBytes: bytes.length, pictureId };
  }

  private async reading<T>(path: string, read: () => Promise<T>): Promise<T> {
    await this.check(path);
    return read().catch((error: unknown) => Promise.reject(fileError("read", path, error)));
  }

  private async open(path: string, wanted: "anew" | "as before"): Promise<Source> {
    const kept = this.sources.get(path);
    const startMs = performance.now();
    if (kept && (wanted === "as before" || startMs < kept.freshUntilMs)) return kept.source;
    const isVersion1 = existsSync(join(path, OWNER_FILE)) && !isZarr3(path);
    const source = await (isVersion1 ? openZarr2 : openRecording)(path, this.check);
    if (frameBytes(source.format) > MAX_FRAME_BYTES)
      throw new Error(
        `its frames have over ${MAX_FRAME_BYTES / MiB} MiB. Download it, or view the scan that it was made from`,
      );
    const endMs = performance.now();
    const isSlow = endMs - startMs > 200 && !source.description.isCounting;
    return this.sources.set(path, { source, freshUntilMs: isSlow ? endMs + REOPEN_FACTOR * (endMs - startMs) : 0 })
      .source;
  }
}
