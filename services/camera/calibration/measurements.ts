import { isDeepStrictEqual } from "node:util";
import type { CalibrationMeasurement, Json, Orientation } from "#contract";
import { StateFile } from "#system";

export interface Measured {
  /** Empty for a camera that follows no objective. */
  objective: string;
  pixelSizeUm: number;
  orientation: Orientation;
  measurement: CalibrationMeasurement;
  /** What the config or the driver said at the time. A measurement counts only for as long as they say the same. */
  given: { pixelSizeUm: number | null; orientation: Json };
}

/** An objective's value could be any text, and the file must not grow without end. */
const MAX_MEASUREMENTS = 100;

function isWhole(entry: Partial<Measured> | null): entry is Measured {
  return (
    typeof entry?.objective === "string" &&
    Number(entry.pixelSizeUm) > 0 &&
    Number.isFinite(entry.pixelSizeUm) &&
    Number.isFinite(entry.orientation?.rotationDeg) &&
    Number.isFinite(entry.measurement?.residualPx) &&
    typeof entry.given === "object" &&
    entry.given !== null
  );
}

/** A camera's measured calibrations, the latest last, in a file. */
export class Measurements {
  private readonly file: StateFile<{ measurements: Measured[] }>;
  private entries: Measured[];

  constructor(path: string) {
    this.file = new StateFile(path);
    const stored = this.file.read()?.measurements;
    this.entries = Array.isArray(stored) ? stored.filter(isWhole) : [];
  }

  find(objective: string, givenUm: number | null): Measured | undefined {
    return this.entries.find((entry) => entry.objective === objective && entry.given.pixelSizeUm === givenUm);
  }

  /** Objectives do not turn the image, so the latest orientation holds for them all. */
  latestOrientation(given: Json): Orientation | undefined {
    return this.entries.findLast((entry) => isDeepStrictEqual(entry.given.orientation, given))?.orientation;
  }

  add(measured: Measured): void {
    const replaced = this.find(measured.objective, measured.given.pixelSizeUm);
    this.write([...this.entries.filter((entry) => entry !== replaced), measured].slice(-MAX_MEASUREMENTS));
  }

  remove(measured: Measured): void {
    this.write(this.entries.filter((entry) => entry !== measured));
  }

  private write(measurements: Measured[]): void {
    this.file.write({ measurements });
    this.entries = measurements;
  }
}
