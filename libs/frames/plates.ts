// Standard plates, and the names of wells. It imports no code, so that a browser can use it.

/** Plates of 96 wells and more are standardised. The others differ a little between makers. */
export const STANDARD_PLATES = {
  6: { rows: 2, columns: 3, spacingUm: 39_120 },
  12: { rows: 3, columns: 4, spacingUm: 26_000 },
  24: { rows: 4, columns: 6, spacingUm: 19_000 },
  48: { rows: 6, columns: 8, spacingUm: 13_000 },
  96: { rows: 8, columns: 12, spacingUm: 9000 },
  384: { rows: 16, columns: 24, spacingUm: 4500 },
  1536: { rows: 32, columns: 48, spacingUm: 2250 },
};

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
/** After Z comes AA. */
export const rowName = (row: number): string => (LETTERS[Math.floor(row / 26) - 1] ?? "") + LETTERS[row % 26]!;
export const wellName = (row: number, column: number): string => `${rowName(row)}${column + 1}`;
