// LZ4's block format, for blocks of less than 64 KiB. A block is a series of literal runs, each followed by a match.

const HASH_BITS = 12;
const MIN_MATCH: usize = 4;
/** The format ends each block with this many literals, and begins no match within the last `LAST_MATCH` bytes. */
const LAST_LITERALS: usize = 5;
const LAST_MATCH: usize = 12;
/** A token holds a length up to this. Further bytes hold the rest. */
const TOKEN_LENGTH: usize = 15;

function putLength(target: usize, length: usize): usize {
  if (length < TOKEN_LENGTH) return target;
  let left = length - TOKEN_LENGTH;
  for (; left >= 255; left -= 255) store<u8>(target++, 255);
  store<u8>(target, left);
  return target + 1;
}

/** Writes a token and its literals, and returns where they end. */
function putLiterals(target: usize, literals: usize, count: usize, matchLength: usize): usize {
  store<u8>(target, (min(count, TOKEN_LENGTH) << 4) | min(matchLength, TOKEN_LENGTH));
  const start = inline.always(putLength(target + 1, count));
  for (let at: usize = 0; at < count; at += 16) v128.store(start + at, v128.load(literals + at));
  return start + count;
}

function commonLength(here: usize, earlier: usize, most: usize): usize {
  for (let length: usize = 0; length < most; length += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(here + length), v128.load(earlier + length)));
    if (differing !== 0) return min(length + <usize>ctz(differing), most);
  }
  return most;
}

/** Returns the packed size, which can exceed `size` by 1%. `table` has room for 8 KiB. */
export function packLz4(source: usize, size: usize, target: usize, table: usize): usize {
  memory.fill(table, 0, 2 << HASH_BITS);
  const end = source + size;
  let out = target;
  let literals = source;
  let misses: usize = 0;
  let here = source + 1;
  while (here + LAST_MATCH <= end) {
    const word = load<u32>(here);
    const slot = table + ((word * <u32>2654435761) >>> (32 - HASH_BITS)) * 2;
    let earlier = source + load<u16>(slot);
    store<u16>(slot, here - source);
    if (load<u32>(earlier) !== word) {
      // Noise has no matches, so the steps through it grow.
      here += 1 + (misses >> 2);
      misses++;
      continue;
    }
    while (here > literals && earlier > source && load<u8>(here - 1) === load<u8>(earlier - 1)) {
      here--;
      earlier--;
    }
    const most = end - LAST_LITERALS - here - MIN_MATCH;
    const extra = inline.always(commonLength(here + MIN_MATCH, earlier + MIN_MATCH, most));
    out = inline.always(putLiterals(out, literals, here - literals, extra));
    store<u16>(out, here - earlier);
    out = inline.always(putLength(out + 2, extra));
    here += MIN_MATCH + extra;
    literals = here;
    misses = 0;
  }
  return putLiterals(out, literals, end - literals, 0) - target;
}

/** Adds up the further bytes of a length. There are `sum / 255 + 1` of them. */
function restOfLength(from: usize, end: usize): usize {
  let sum: usize = 0;
  for (; from < end && load<u8>(from) === 255; from++) sum += 255;
  return from < end ? sum + load<u8>(from) : sum;
}

/** Returns whether the block is sound, and gave exactly `size` bytes. */
export function unpackLz4(source: usize, packedSize: usize, target: usize, size: usize): bool {
  const sourceEnd = source + packedSize;
  const targetEnd = target + size;
  let from = source;
  let out = target;
  while (from < sourceEnd) {
    const token = <usize>load<u8>(from++);
    let count = token >> 4;
    if (count === TOKEN_LENGTH) {
      const rest = restOfLength(from, sourceEnd);
      count += rest;
      from += rest / 255 + 1;
    }
    if (from + count > sourceEnd || out + count > targetEnd) return false;
    memory.copy(out, from, count);
    from += count;
    out += count;
    if (from === sourceEnd) return out === targetEnd;

    const distance = <usize>load<u16>(from);
    from += 2;
    let length = token & TOKEN_LENGTH;
    if (length === TOKEN_LENGTH) {
      const rest = restOfLength(from, sourceEnd);
      length += rest;
      from += rest / 255 + 1;
    }
    const matchEnd = out + length + MIN_MATCH;
    if (distance === 0 || distance > out - target || matchEnd > targetEnd) return false;
    // A match may overlap what it writes, so it is copied byte by byte.
    for (; out < matchEnd; out++) store<u8>(out, load<u8>(out - distance));
  }
  return false;
}
