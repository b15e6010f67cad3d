/** The greatest of 1, 2 or 5 times a power of ten that is at most `most`. */
export function roundBelow(most: number): number {
  const exponent = Math.floor(Math.log10(most));
  const candidates = [5, 2, 1].map((digit) => Number(`${digit}e${exponent}`));
  return candidates.find((candidate) => candidate <= most) ?? candidates[2]!;
}

/** Such as "500 nm", "12.35 µm" or "2 mm". */
export function lengthText(lengthUm: number): string {
  const sizeUm = Math.abs(Number(lengthUm.toPrecision(4)));
  const inUnit = (umPerUnit: number): number => Number((lengthUm / umPerUnit).toPrecision(4));
  if (sizeUm >= 1000) return `${inUnit(1000)} mm`;
  return sizeUm > 0 && sizeUm < 1 ? `${inUnit(0.001)} nm` : `${inUnit(1)} µm`;
}
