// The cross-correlation of two images at every shift, by Fourier transform. The kernels' transform gives no spectrum.

export interface Plane {
  width: number;
  height: number;
  pixels: Float32Array;
}

interface Spectrum {
  real: Float64Array;
  imaginary: Float64Array;
}

/** Transforms in place the `size` numbers that begin at `start`, `stride` apart. `size` is a power of 2. */
function transformLine(
  { real, imaginary }: Spectrum,
  start: number,
  stride: number,
  size: number,
  turns: Spectrum,
): void {
  for (let at = 1, reversed = 0; at < size; at++) {
    let bit = size >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
    if (at >= reversed) continue;
    swap(real, start + at * stride, start + reversed * stride);
    swap(imaginary, start + at * stride, start + reversed * stride);
  }
  for (let half = 1; half < size; half *= 2) {
    for (let term = 0; term < half; term++) {
      const cos = turns.real[(term * size) / (2 * half)]!;
      const sin = turns.imaginary[(term * size) / (2 * half)]!;
      for (let at = term; at < size; at += 2 * half) {
        const even = start + at * stride;
        const odd = even + half * stride;
        const turnedReal = real[odd]! * cos - imaginary[odd]! * sin;
        const turnedImaginary = real[odd]! * sin + imaginary[odd]! * cos;
        real[odd] = real[even]! - turnedReal;
        imaginary[odd] = imaginary[even]! - turnedImaginary;
        real[even]! += turnedReal;
        imaginary[even]! += turnedImaginary;
      }
    }
  }
}

function swap(numbers: Float64Array, one: number, other: number): void {
  const kept = numbers[one]!;
  numbers[one] = numbers[other]!;
  numbers[other] = kept;
}

function transform(spectrum: Spectrum, size: number): Spectrum {
  const angles = Float64Array.from({ length: size / 2 }, (_, term) => (-2 * Math.PI * term) / size);
  const turns = { real: angles.map(Math.cos), imaginary: angles.map(Math.sin) };
  for (let row = 0; row < size; row++) transformLine(spectrum, row * size, 1, size, turns);
  for (let column = 0; column < size; column++) transformLine(spectrum, column, size, size, turns);
  return spectrum;
}

function spectrumOf({ width, height, pixels }: Plane, size: number): Spectrum {
  const real = new Float64Array(size * size);
  for (let y = 0; y < height; y++) real.set(pixels.subarray(y * width, (y + 1) * width), y * size);
  return transform({ real, imaginary: new Float64Array(size * size) }, size);
}

/** Gives the sum of `before(x, y) * after(x + dx, y + dy)` over the overlap, for shifts of up to half of each side. */
export function crossCorrelate(before: Plane, after: Plane): (dx: number, dy: number) => number {
  // With this much padding, no shift within that range wraps round.
  const size = 2 ** Math.ceil(Math.log2(1.5 * Math.max(before.width, before.height)));
  const product = spectrumOf(before, size);
  const other = spectrumOf(after, size);
  // The forward transform of the conjugate product is the inverse transform of the product.
  for (let at = 0; at < size * size; at++) {
    const real = product.real[at]!;
    const imaginary = product.imaginary[at]!;
    product.real[at] = real * other.real[at]! + imaginary * other.imaginary[at]!;
    product.imaginary[at] = imaginary * other.real[at]! - real * other.imaginary[at]!;
  }
  const { real: sums } = transform(product, size);
  return (dx, dy) => sums[(dy & (size - 1)) * size + (dx & (size - 1))]! / (size * size);
}
