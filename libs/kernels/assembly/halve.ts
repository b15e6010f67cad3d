// One step of a pyramid: each pixel becomes the mean of 2x2, rounded half up.

function halveBytes(upper: usize, lower: usize, target: usize, count: usize): void {
  const two = i16x8.splat(2);
  for (let at: usize = 0; at < count; at += 8) {
    const above = i16x8.extadd_pairwise_i8x16_u(v128.load(upper + at * 2));
    const below = i16x8.extadd_pairwise_i8x16_u(v128.load(lower + at * 2));
    const means = i16x8.shr_u(i16x8.add(i16x8.add(above, below), two), 2);
    v128.store64_lane(target + at, i8x16.narrow_i16x8_u(means, means), 0);
  }
}

function fourMeans(upper: usize, lower: usize): v128 {
  const above = i32x4.extadd_pairwise_i16x8_u(v128.load(upper));
  const below = i32x4.extadd_pairwise_i16x8_u(v128.load(lower));
  return i32x4.shr_u(i32x4.add(i32x4.add(above, below), i32x4.splat(2)), 2);
}

function halveWords(upper: usize, lower: usize, target: usize, count: usize): void {
  for (let at: usize = 0; at < count; at += 8) {
    const left = inline.always(fourMeans(upper + at * 4, lower + at * 4));
    const right = inline.always(fourMeans(upper + at * 4 + 16, lower + at * 4 + 16));
    v128.store(target + at * 2, i16x8.narrow_i32x4_u(left, right));
  }
}

function halveAny<T>(upper: usize, lower: usize, target: usize, count: usize): void {
  const size = sizeof<T>();
  for (let at: usize = 0; at < count * size; at += size) {
    const above = <f64>load<T>(upper + at * 2) + <f64>load<T>(upper + at * 2 + size);
    const below = <f64>load<T>(lower + at * 2) + <f64>load<T>(lower + at * 2 + size);
    const mean = (above + below) / 4;
    store<T>(target + at, <T>(isFloat<T>() ? mean : floor(mean + 0.5)));
  }
}

/** Makes one row of `count` pixels from two rows. `type` is the pixel type's code. */
export function halveRow(type: i32, upper: usize, lower: usize, target: usize, count: usize): void {
  if (type === 1) halveBytes(upper, lower, target, count);
  else if (type === 2) halveWords(upper, lower, target, count);
  else if (type === 3) halveAny<u32>(upper, lower, target, count);
  else if (type === 4) halveAny<i32>(upper, lower, target, count);
  else if (type === 5) halveAny<f32>(upper, lower, target, count);
  else if (type === 6) halveAny<f64>(upper, lower, target, count);
  else if (type === 7) halveAny<i8>(upper, lower, target, count);
  else halveAny<i16>(upper, lower, target, count);
}
