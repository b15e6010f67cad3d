// Sorts the bits of numbers by their rank: bit 0 of every number, then bit 1, and so on. `count` is a multiple of 8.

/** Gathers one byte of each number. */
function gatherBytes(source: usize, target: usize, count: usize, size: usize, rank: usize): void {
  if (size !== 2) {
    for (let at: usize = 0; at < count; at++) store<u8>(target + at, load<u8>(source + at * size + rank));
    return;
  }
  for (let at: usize = 0; at < count; at += 16) {
    const left = v128.and(v128.load(source + at * 2 + rank), i16x8.splat(255));
    const right = v128.and(v128.load(source + at * 2 + rank, 16), i16x8.splat(255));
    v128.store(target + at, i8x16.narrow_i16x8_u(left, right));
  }
}

/** Writes one bit of each byte. It may write one byte too many. */
function gatherBits(bytes: usize, target: usize, count: usize, bit: i32): void {
  const shift = 7 - bit;
  let at: usize = 0;
  for (; at + 64 <= count; at += 64) {
    const to = target + (at >> 3);
    store<u16>(to, i8x16.bitmask(i16x8.shl(v128.load(bytes + at), shift)));
    store<u16>(to, i8x16.bitmask(i16x8.shl(v128.load(bytes + at, 16), shift)), 2);
    store<u16>(to, i8x16.bitmask(i16x8.shl(v128.load(bytes + at, 32), shift)), 4);
    store<u16>(to, i8x16.bitmask(i16x8.shl(v128.load(bytes + at, 48), shift)), 6);
  }
  for (; at < count; at += 16) store<u16>(target + (at >> 3), i8x16.bitmask(i16x8.shl(v128.load(bytes + at), shift)));
}

/** `spare` has room for `count` bytes. */
export function shuffleBits(source: usize, target: usize, count: usize, size: usize, spare: usize): void {
  for (let rank: usize = 0; rank < size; rank++) {
    if (size > 1) gatherBytes(source, spare, count, size, rank);
    const bytes = size > 1 ? spare : source;
    for (let bit = 0; bit < 8; bit++) gatherBits(bytes, target + rank * count + <usize>bit * (count >> 3), count, bit);
  }
}

/** Swaps the rows and columns of 8x8 bits. */
function transposeBits(bits: u64): u64 {
  let swapped = (bits ^ (bits >> 7)) & (((<u64>0x00aa00aa) << 32) | 0x00aa00aa);
  bits ^= swapped ^ (swapped << 7);
  swapped = (bits ^ (bits >> 14)) & 0x0000cccc0000cccc;
  bits ^= swapped ^ (swapped << 14);
  swapped = (bits ^ (bits >> 28)) & 0x00000000f0f0f0f0;
  return bits ^ swapped ^ (swapped << 28);
}

export function unshuffleBits(source: usize, target: usize, count: usize, size: usize): void {
  const rowBytes = count >> 3;
  for (let rank: usize = 0; rank < size; rank++) {
    for (let group: usize = 0; group < rowBytes; group++) {
      let bits: u64 = 0;
      for (let bit: usize = 0; bit < 8; bit++)
        bits |= (<u64>load<u8>(source + rank * count + bit * rowBytes + group)) << (<u64>bit * 8);
      const bytes = inline.always(transposeBits(bits));
      for (let at: usize = 0; at < 8; at++)
        store<u8>(target + (group * 8 + at) * size + rank, <u8>(bytes >> (<u64>at * 8)));
    }
  }
}
