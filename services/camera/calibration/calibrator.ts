import { LabrigError, quote } from "#base";
import type { Bus, RequestOf } from "#bus";
import type { CameraService, Json, Optics, Orientation } from "#contract";
import { splitDevicePath, type CameraConfig } from "#devices";
import { followInstrument } from "../instrument-link.js";
import type { SensorCalibration } from "./geometry.js";
import { Measurements, type Measured } from "./measurements.js";

/** Why a camera has no pixel size, with the remedy. */
interface Unknown {
  unknown: string;
}

const positive = (value: Json | undefined): number | null =>
  typeof value === "number" && Number.isFinite(value) && value > 0 ? value : null;

function configuredOrientation({ rotation_deg, flipped, stage_axes }: CameraConfig): Orientation | undefined {
  if (rotation_deg === undefined && flipped === undefined && stage_axes === undefined) return undefined;
  const [x, y] = (stage_axes ?? []).map(splitDevicePath);
  return {
    stage: x?.device ?? "",
    xAxis: x?.path ?? "x",
    yAxis: y?.path ?? "y",
    rotationDeg: rotation_deg ?? 0,
    flipped: flipped ?? false,
  };
}

/** Works out a camera's pixel size and orientation, from its config, its driver, the objective and measurements. */
export class Calibrator {
  private readonly measurements: Measurements;
  private readonly configured: Orientation | undefined;
  /** The instruments' values that the config names, by "INSTRUMENT.PATH". Null while one is not known. */
  private readonly followed = new Map<string, Json>();
  /** From the driver's feature `pixel_size_um`. Undefined if it has none, and null while it gives none. */
  private reportedUm?: number | null;

  constructor(
    private readonly config: CameraConfig,
    measurementsPath: string,
    private readonly onChange: () => void,
  ) {
    this.measurements = new Measurements(measurementsPath);
    this.configured = configuredOrientation(config);
  }

  /** Follows the instruments' values that the config names. */
  follow(bus: Bus): void {
    for (const name of [this.config.objective, this.config.pixel_size_um]) {
      if (typeof name !== "string") continue;
      const { device, path } = splitDevicePath(name);
      const note = (value: Json): void => {
        if (value === (this.followed.get(name) ?? null)) return;
        this.followed.set(name, value);
        this.onChange();
      };
      void followInstrument(bus, device, path, {
        onValues: (values) => Object.hasOwn(values, path) && note(values[path]!),
        onSilence: () => note(null),
      });
    }
  }

  noteReported(value: Json | undefined): void {
    const reportedUm = value === undefined ? undefined : positive(value);
    if (reportedUm === this.reportedUm) return;
    this.reportedUm = reportedUm;
    this.onChange();
  }

  /** Empty for a camera that follows none. Null while it is not known. */
  get objective(): string | null {
    if (this.config.objective === undefined) return "";
    const value = this.followed.get(this.config.objective) ?? "";
    return value === "" ? null : String(value);
  }

  get orientation(): Orientation | undefined {
    return this.measurements.latestOrientation(this.givenOrientation) ?? this.configured;
  }

  get current(): SensorCalibration | undefined {
    const found = this.lookUp();
    return "unknown" in found ? undefined : found;
  }

  /** Empty while the pixel size is known. */
  get whyUnknown(): string {
    const found = this.lookUp();
    return "unknown" in found ? found.unknown : "";
  }

  /** The id is there so that a measurement is stored only for the optics that it was made with. */
  get optics(): Optics | undefined {
    const optics = this.inUse();
    if ("unknown" in optics) return undefined;
    const { objective, givenUm } = optics;
    return { id: JSON.stringify([objective, givenUm]), objective, orientation: this.orientation };
  }

  store({
    opticsId,
    pixelSizeUm,
    orientation,
    measurement,
  }: RequestOf<typeof CameraService, "storeCalibration">): void {
    if (positive(pixelSizeUm) === null || !orientation || !Number.isFinite(orientation.rotationDeg))
      throw new LabrigError("invalid_argument", "A calibration needs a pixel size above 0, and an orientation.");
    if (!measurement || !Number.isFinite(measurement.residualPx) || !Number.isFinite(measurement.timeS))
      throw new LabrigError("invalid_argument", "A calibration needs its measurement's residual and time.");
    const optics = this.inUse();
    if ("unknown" in optics) throw new LabrigError("not_ready", optics.unknown);
    if (opticsId !== this.optics?.id)
      throw new LabrigError("not_ready", "The objective has changed since the measurement began. Measure again.");
    const given = { pixelSizeUm: optics.givenUm, orientation: this.givenOrientation };
    this.measurements.add({ objective: optics.objective, pixelSizeUm, orientation, measurement, given });
    this.onChange();
  }

  /** Forgets the measurement for the objective in use. */
  forget(): void {
    const optics = this.inUse();
    if ("unknown" in optics) throw new LabrigError("not_ready", optics.unknown);
    if (optics.measured) this.measurements.remove(optics.measured);
    this.onChange();
  }

  private get givenOrientation(): Json {
    return this.configured ? { ...this.configured } : null;
  }

  private inUse(): { objective: string; givenUm: number | null; measured?: Measured } | Unknown {
    const { objective, config } = this;
    if (objective === null)
      return { unknown: `The objective is not known. Check that ${config.objective} is there, and has a value.` };
    const givenUm = this.givenUm(objective);
    // Without an objective's name, a size that comes from a device is all that tells one objective from another.
    if (givenUm === null && objective === "") {
      const source = config.pixel_size_um ?? (this.reportedUm === null ? "The camera's driver" : undefined);
      if (typeof source === "string") return { unknown: `${source} gives no pixel size now. Check the objective.` };
    }
    return { objective, givenUm, measured: this.measurements.find(objective, givenUm) };
  }

  private givenUm(objective: string): number | null {
    const given = this.config.pixel_size_um;
    if (typeof given === "string") return positive(this.followed.get(given));
    if (typeof given === "object") return Object.hasOwn(given, objective) ? positive(given[objective]) : null;
    return given ?? this.reportedUm ?? null;
  }

  private lookUp(): SensorCalibration | Unknown {
    const optics = this.inUse();
    if ("unknown" in optics) return optics;
    const { objective, givenUm, measured } = optics;
    const pixelSizeUm = measured?.pixelSizeUm ?? givenUm;
    if (pixelSizeUm !== null)
      return { pixelSizeUm, objective, orientation: this.orientation, measurement: measured?.measurement };
    const subject = objective === "" ? "The pixel size" : `The pixel size with the objective ${quote(objective)}`;
    return {
      unknown: `${subject} is not known. Run labrig camera calibrate, or give the camera pixel_size_um in the config.`,
    };
  }
}
