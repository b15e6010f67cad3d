import { onDisk, OutputFile } from "../output-file.js";
import { FRAME_LOCK_MS, METADATA_FILE, type StoreFolder } from "./folder.js";

const BEFORE_LENGTH = '{"shape":[';
const LENGTH_DIGITS = 15;

const padded = (length: number): string => String(length).padStart(LENGTH_DIGITS);

/**
 * The zarr.json of an array whose first dimension grows. Its length has a fixed place in the file, so one small write
 * shows readers the new frames. Replacing the file each time would be slow, and on Windows any viewer could prevent it.
 */
export class GrowingArray {
  private constructor(private readonly file: OutputFile) {}

  static async open(folder: StoreFolder, key: string, metadata: { shape: number[] }): Promise<GrowingArray> {
    const { shape, ...others } = metadata;
    const [length, ...inner] = shape;
    const text = `${BEFORE_LENGTH}${padded(length!)},${inner.join()}],${JSON.stringify(others).slice(1)}`;
    await folder.makeFolder(key);
    // An array that has frames is flushed, so that a power cut during an append cannot cost them.
    await folder.put(`${key}/${METADATA_FILE}`, text, { flush: length! > 0 });
    return new GrowingArray(await OutputFile.open(folder.pathOf(key, METADATA_FILE), "existing", FRAME_LOCK_MS));
  }

  get path(): string {
    return this.file.path;
  }

  async setLength(length: number): Promise<void> {
    await this.file.writeAt(BEFORE_LENGTH.length, [Buffer.from(padded(length))]);
  }

  checkStillThere(): Promise<void> {
    return this.file.checkStillThere();
  }

  /** It does not sync. */
  close(): Promise<void> {
    return onDisk(this.path, this.file.handle.close());
  }
}
