// Blosc's container with bit shuffling and LZ4, which every Zarr reader knows. It is our own because Node 20 has only
// gzip, which is too slow for a camera, and the Blosc packages on npm are built without SIMD.
import { Machine } from "./machine.js";

const HEADER_BYTES = 16;
const FORMAT_VERSION = 2;
const LZ4_VERSION = 1;
const FLAGS = { stored: 0x02, bitShuffled: 0x04, unsplit: 0x10, lz4: 0x20 };
const OUR_FLAGS = FLAGS.bitShuffled | FLAGS.unsplit | FLAGS.lz4;
/** Below 64 KiB, and a multiple of 64 numbers of any size. */
export const BLOSC_BLOCK_BYTES = 63 * 1024;
const HASH_TABLE_BYTES = 8192;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Blosc leaves a block unshuffled unless its numbers come in eights. */
const canShuffle = (sizeBytes: number, numberBytes: number): boolean => sizeBytes % (8 * numberBytes) === 0;

function layOut(machine: Machine): Record<"plain" | "shuffled" | "packed" | "table", number> {
  const block = BLOSC_BLOCK_BYTES;
  return machine.layOut({ plain: block, shuffled: block, packed: 2 * block, table: HASH_TABLE_BYTES });
}

/** The room that `compress` needs. */
export const maxCompressedBytes = (sizeBytes: number): number => sizeBytes + HEADER_BYTES;

/** Returns where the blocks end, or undefined if they are no smaller than the source. */
function packBlocks(source: Uint8Array, numberBytes: number, target: Uint8Array): number | undefined {
  const machine = Machine.shared;
  const at = layOut(machine);
  const view = viewOf(target);
  const blockCount = Math.ceil(source.length / BLOSC_BLOCK_BYTES);
  let end = HEADER_BYTES + 4 * blockCount;
  for (let block = 0; block < blockCount; block++) {
    const start = block * BLOSC_BLOCK_BYTES;
    const size = Math.min(BLOSC_BLOCK_BYTES, source.length - start);
    machine.put(source, start, size, at.plain);
    const shuffles = canShuffle(size, numberBytes);
    if (shuffles) machine.run.shuffleBits(at.plain, at.shuffled, size / numberBytes, numberBytes, at.packed);
    const unpacked = shuffles ? at.shuffled : at.plain;
    // A block that has its full size is not packed.
    const packedSize = Math.min(size, machine.run.packLz4(unpacked, size, at.packed, at.table));
    if (end + 4 + packedSize >= maxCompressedBytes(source.length)) return undefined;
    view.setUint32(HEADER_BYTES + 4 * block, end, true);
    view.setUint32(end, packedSize, true);
    machine.get(target, end + 4, packedSize, packedSize < size ? at.packed : unpacked);
    end += 4 + packedSize;
  }
  return end;
}

/** Compresses numbers of `numberBytes` each, without loss. Returns the part of `target` that holds them. */
export function compress(source: Uint8Array, numberBytes: number, target: Uint8Array): Uint8Array {
  const packedEnd = packBlocks(source, numberBytes, target);
  if (packedEnd === undefined) target.set(source, HEADER_BYTES);
  const end = packedEnd ?? maxCompressedBytes(source.length);
  target.set([FORMAT_VERSION, LZ4_VERSION, packedEnd ? OUR_FLAGS : OUR_FLAGS | FLAGS.stored, numberBytes]);
  const view = viewOf(target);
  view.setUint32(4, source.length, true);
  view.setUint32(8, Math.min(BLOSC_BLOCK_BYTES, source.length), true);
  view.setUint32(12, end, true);
  return target.subarray(0, end);
}

/** Reverses `compress`. Undefined if `source` is damaged, or does not hold `sizeBytes`. */
export function decompress(source: Uint8Array, numberBytes: number, sizeBytes: number): Uint8Array | undefined {
  const view = viewOf(source);
  const numberAt = (offset: number): number => (offset + 4 <= source.length ? view.getUint32(offset, true) : Infinity);
  if (source[3] !== numberBytes || numberAt(4) !== sizeBytes || numberAt(12) !== source.length) return undefined;
  if (source[2] === (OUR_FLAGS | FLAGS.stored))
    return source.length === maxCompressedBytes(sizeBytes) ? source.slice(HEADER_BYTES) : undefined;
  if (source[2] !== OUR_FLAGS) return undefined;

  const machine = Machine.shared;
  const at = layOut(machine);
  const target = new Uint8Array(sizeBytes);
  for (let block = 0; block * BLOSC_BLOCK_BYTES < sizeBytes; block++) {
    const start = block * BLOSC_BLOCK_BYTES;
    const size = Math.min(BLOSC_BLOCK_BYTES, sizeBytes - start);
    const offset = numberAt(HEADER_BYTES + 4 * block);
    const packedSize = numberAt(offset);
    if (packedSize > size || offset + 4 + packedSize > source.length) return undefined;
    machine.put(source, offset + 4, packedSize, packedSize < size ? at.packed : at.shuffled);
    if (packedSize < size && !machine.run.unpackLz4(at.packed, packedSize, at.shuffled, size)) return undefined;
    const shuffles = canShuffle(size, numberBytes);
    if (shuffles) machine.run.unshuffleBits(at.shuffled, at.plain, size / numberBytes, numberBytes);
    machine.get(target, start, size, shuffles ? at.plain : at.shuffled);
  }
  return target;
}
