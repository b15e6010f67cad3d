import { asciiJson, LabrigError, log, messageOf } from "#base";
import { stub, type Bus, type RequestOf, type Stub } from "#bus";
import { CameraService, ImagesService, type PlainOf, type Roi } from "#contract";
import type { Table } from "#table";
import { indicesAt } from "../plan/grid.js";
import { sweepsOf, type Plan } from "../plan/plan.js";
import { Cadence, NOTABLE_JITTER_S } from "../results/cadence.js";
import { cellOf, focusColumns, type Columns, type Measurement, type Place, type Taken } from "../results/columns.js";
import { frameGeometry } from "../results/frame-geometry.js";
import type { StoreLayout } from "../results/store-layout.js";
import type { Calibration, Progress } from "../results/journal.js";
import { outcomeOf, type ScanRecord } from "../results/record.js";
import type { TableFile } from "../results/table-file.js";

const PART_BYTES = 56 * 1024;
/** So many points fit in one request to sync them. */
const POINTS_PER_SYNC = 1000;
/** Waiting for a running camera's next exposure may delay a round by this share of its interval. */
const JITTER_SHARE = 0.01;

export type OpenedImages = PlainOf<typeof ImagesService.method.openImages.output> & { camera: string };

/** Filters and plugins may work out their values from the camera's stream, which stands still while it is armed. */
function needsFlowingFrames(plan: Plan): boolean {
  const values = [...plan.readings, ...sweepsOf(plan)];
  return values.some(({ address }) => address.kind === "filters" || address.kind === "plugin");
}

/** The cameras of a scan, and their images. */
export class Cameras {
  readonly cadence: Cadence;
  private readonly layout: StoreLayout;
  private readonly images: Stub<typeof ImagesService>[];
  private readonly mayArm: boolean;
  /** What the autofocus chose for the last point. */
  private focus?: number;
  /** What the images' scale and origin were last computed from. */
  private described?: { hasFocus: boolean; keepsTime: boolean };

  constructor(
    private readonly bus: Bus,
    private readonly plan: Plan,
    private readonly columns: Columns,
    private readonly scan: { id: string; name: string },
  ) {
    this.mayArm = !needsFlowingFrames(plan);
    this.cadence = new Cadence(plan);
    this.layout = columns.layout;
    this.images = plan.cameras.map(({ name }) => stub(bus.commands, ImagesService, { kind: "camera", name }));
  }

  open(
    how: Pick<Partial<RequestOf<typeof ImagesService, "openImages">>, "checkOnly" | "resume">,
  ): Promise<OpenedImages[]> {
    const { plan, scan } = this;
    const request = {
      ...how,
      id: scan.id,
      keepRgb: true,
      rows: plan.points,
      columns: this.columns.ofPlace.length,
      ...this.layout.opening,
    };
    return Promise.all(
      plan.cameras.map(async ({ name: camera }, at) => {
        const path = plan.file.save_images ? `${scan.name}${at > 0 ? `.${camera}` : ""}.ome.zarr` : "";
        const opened = await this.images[at]!.openImages({ ...request, path });
        if (path && plan.experiment && opened.imageBytes === 0)
          throw new LabrigError(
            "not_ready",
            `The labrig of camera "${camera}" is too old to store a scan of version 2. Upgrade it on that PC.`,
          );
        return { camera, ...opened };
      }),
    );
  }

  /** Learns what a finished point says about the images' scale and origin. */
  note({ point, focus, taken }: Measurement): void {
    if (this.plan.autofocus) this.focus = focus;
    this.cadence.add(
      point,
      taken.map(({ timestampS }) => timestampS),
    );
  }

  /** Like `note`, for the points of earlier runs. */
  async noteEarlier(table: TableFile, lastRow?: Table): Promise<void> {
    const { autofocus } = this.plan;
    if (autofocus) this.focus = lastRow?.column(focusColumns(autofocus.motor)[0]).numberAt(0);
    if (this.cadence.everyS === 0) return;
    for await (const rows of table.rows()) this.cadence.addRows(rows);
  }

  get isDescriptionStale(): boolean {
    const { described, focus, cadence } = this;
    return described?.hasFocus !== (focus !== undefined) || described.keepsTime !== cadence.keepsTime;
  }

  /** By camera. */
  calibrations(record: ScanRecord): Record<string, Calibration> {
    const { layout, focus, cadence, scan } = this;
    const calibrate = (camera: string): Calibration => {
      const geometry = frameGeometry(record.settings.camera![camera]!);
      return layout.calibration(scan.name, { geometry, focus, keepsTime: cadence.keepsTime });
    };
    return Object.fromEntries(this.plan.cameras.map(({ name }) => [name, calibrate(name)]));
  }

  /** Stores the scan's record, and the scale and origin, with the images. */
  async describe(progress: Progress, record: ScanRecord): Promise<void> {
    this.described = { hasFocus: this.focus !== undefined, keepsTime: this.cadence.keepsTime };
    if (!this.plan.file.save_images) return;
    const positions = this.plan.experiment ? undefined : this.columns.ofPlace.map(({ name, unit }) => ({ name, unit }));
    const calibrations = this.calibrations(record);
    for (const [at, { name }] of this.plan.cameras.entries()) {
      const { multiscales, isZOffset, layout } = calibrations[name]!;
      const labrig = { ...record, ...outcomeOf(progress), positions, z_is_offset: isZOffset, layout };
      const json = asciiJson({ multiscales, labrig });
      for (let offsetBytes = 0; offsetBytes < json.length; offsetBytes += PART_BYTES) {
        const end = offsetBytes + PART_BYTES;
        await this.images[at]!.describeImages({
          id: this.scan.id,
          json: json.subarray(offsetBytes, end),
          offsetBytes,
          last: end >= json.length,
        });
      }
    }
  }

  /** Like `describe`, but a failure is logged. Returns whether it worked. */
  async describeIfPossible(progress: Progress, record: ScanRecord): Promise<boolean> {
    try {
      await this.describe(progress, record);
      return true;
    } catch (error) {
      log(`The images of scan "${this.scan.name}" could not be described. ${messageOf(error)}`);
      return false;
    }
  }

  /** A camera that cannot be armed, or whose service is too old to know of arming, runs freely. */
  async start(): Promise<void> {
    const scanFrames = this.mayArm ? this.plan.file.frames : 0;
    await Promise.all(this.plan.cameras.map(({ name }) => this.controls(name).startAcquisition({ scanFrames })));
  }

  /** Resolves once the exposures are over, with a function that waits until their frames are written. */
  async expose(place: Place): Promise<() => Promise<Taken[]>> {
    const answers = await this.take(place);
    const finish = async (answer: Taken, at: number): Promise<Taken> =>
      answer.pending ? (await this.images[at]!.finishImages({ id: this.scan.id, row: place.point })).taken! : answer;
    return () => Promise.all(answers.map(finish));
  }

  private take(place: Place): Promise<Taken[]> {
    const { frames, frame_timeout_s: timeoutS } = this.plan.file;
    const positions = this.columns.ofPlace.map((column) => (column.isText ? NaN : Number(cellOf(column, place))));
    const request = {
      id: this.scan.id,
      frames,
      timeoutS,
      mayArm: this.mayArm,
      mayAnswerEarly: this.plan.experiment !== undefined,
      cell: this.layout.cellAt(place.indices),
      image: this.layout.imageAt?.(place),
      row: place.point,
      positions,
      maxJitterS: this.cadence.beginsRound(place.point)
        ? Math.max(JITTER_SHARE * this.cadence.everyS, NOTABLE_JITTER_S)
        : 0,
    };
    return Promise.all(
      this.plan.cameras.map(({ regions }, at) => this.images[at]!.takeImages({ ...request, regions })),
    );
  }

  /** For comparing and for messages: the size of each camera's pixels now. */
  async describePixels(): Promise<string> {
    const answers = await Promise.all(this.plan.cameras.map(({ name }) => this.controls(name).getCamera()));
    const sizes = answers.map(({ status }) => status!.calibration);
    return sizes.map((size) => (size ? `${size.pixelWidthUm} by ${size.pixelHeightUm} µm` : "unknown")).join(", ");
  }

  async sharpness(camera: string, region: Roi): Promise<number> {
    const images = this.images[this.plan.cameras.findIndex(({ name }) => name === camera)]!;
    const { regions } = await images.takeImages({
      id: this.scan.id,
      frames: 1,
      timeoutS: this.plan.file.frame_timeout_s,
      mayArm: this.mayArm,
      regions: [region],
    });
    return regions[0]!.focus;
  }

  /** Syncs what the open series have taken, and the points from `first` to before `end`, whoever took them. */
  async sync(first: number, end: number): Promise<void> {
    const { plan, layout, scan } = this;
    let next = plan.file.save_images ? first : end;
    do {
      const rows = Array.from({ length: Math.max(0, Math.min(end - next, POINTS_PER_SYNC)) }, (_, at) => next + at);
      const earlier = rows.map((row) => {
        const indices = indicesAt(plan.dimensions, row);
        return { row, cell: layout.cellAt(indices), image: plan.experiment?.cellAt(indices).position ?? 0 };
      });
      await Promise.all(this.images.map((each) => each.syncImages({ id: scan.id, earlier, frames: plan.file.frames })));
      next += POINTS_PER_SYNC;
    } while (next < end);
  }

  /** Stops those cameras that the scan started. */
  async close(started: string[]): Promise<void> {
    await Promise.allSettled(this.images.map((images) => images.closeImages({ id: this.scan.id })));
    await Promise.all(started.map((name) => this.controls(name).stopAcquisition()));
  }

  private controls(name: string): Stub<typeof CameraService> {
    return stub(this.bus.commands, CameraService, { kind: "camera", name });
  }
}
