import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEffect, LabrigError, nowS, quote, reportedElsewhere } from "#base";
import { isOutage, SCAN_SERVICE, stub, type Bus, type Stub } from "#bus";
import {
  MosaicService,
  ScanService,
  type AutofocusResult,
  type Mosaic,
  type Roi,
  type ScanEstimate,
  type ScanStatus,
} from "#contract";
import { textPieces } from "#system";
import { checkOptions } from "./device.js";
import { download } from "./download.js";
import { readPlan, type PlanSource } from "./plan-source.js";

const PROGRESS_EVERY_S = 0.2;
/** As long as the scan itself waits for the broker. */
const PATIENCE_S = 600;

export interface ScanOptions {
  /** The results are NAME.csv and NAME.ome.zarr. The default is the date and time. */
  name?: string;
  /** Also write the table as NAME.arrow. */
  arrow?: boolean;
  ignoreDiskSpace?: boolean;
}

/** A list that is left out is all. */
export interface MosaicOptions {
  /** On the camera's PC. The default is NAME.mosaic.ome.tif beside the images. With several sites, each adds its name. */
  path?: string;
  /** The default is the scan's first. */
  camera?: string;
  sites?: string[];
  channels?: string[];
  /** These two count from 0. */
  slices?: number[];
  timePoints?: number[];
  /** Export a scan that is not complete, with black where a frame is missing. */
  allowMissing?: boolean;
  signal?: AbortSignal;
}

/** Give either `span` or `press`. Lengths are in the axis's unit. */
export interface AutofocusOptions {
  /** The range to search, around where the axis stands. */
  span?: number;
  /** The button of an instrument that focuses by itself, such as "Autofocus.full_focus". */
  press?: string;
  /** The defaults are the only camera, and the axis z of the only stage that has one. */
  camera?: string;
  stage?: string;
  axis?: string;
  /** Of the first sweep. The default is 9. */
  points?: number;
  /** The default is a hundredth of the span. */
  tolerance?: number;
  /** The part of the frame that is to be sharp. */
  region?: Partial<Roi>;
}

/** The lab's scan service. A scan's name may be left out: that means the running scan, or else the latest. */
export class Scans {
  private readonly calls: Stub<typeof ScanService>;

  /** @internal */
  constructor(private readonly bus: Bus) {
    this.calls = stub(bus.commands, ScanService, SCAN_SERVICE);
  }

  /** Checks a plan against the devices and the disks, and estimates it. Nothing moves. */
  async check(plan: PlanSource, options: ScanOptions = {}): Promise<ScanEstimate> {
    return (await this.calls.checkScan(await this.requestFor(plan, options))).estimate!;
  }

  /** The scan goes on whatever becomes of this program. */
  async start(plan: PlanSource, options: ScanOptions = {}): Promise<ScanStatus> {
    return (await this.calls.startScan(await this.requestFor(plan, options))).scan!;
  }

  /** Starts a scan and waits for it. */
  async run(plan: PlanSource, options: ScanOptions = {}): Promise<ScanStatus> {
    const { name } = await this.start(plan, options);
    try {
      return await this.wait(name);
    } catch (error) {
      throw afterEffect(error, `Scan ${quote(name)} was started, and may be going on.`);
    }
  }

  /** Waits through pauses and outages until the scan has ended, and fails as `incomplete` unless it is complete. */
  async wait(name?: string, onProgress?: (scan: ScanStatus) => void): Promise<ScanStatus> {
    let scan = await this.status(name);
    for (let heardAtS = nowS(); ;) {
      onProgress?.(scan);
      if (scan.state === "complete") return scan;
      if (scan.state !== "running" && scan.state !== "paused")
        throw new LabrigError(
          "incomplete",
          `Scan ${quote(scan.name)} is ${scan.state}, at ${scan.done} of ${scan.points} points. ${scan.error}`,
        );
      if (scan.state === "paused") await sleep(PROGRESS_EVERY_S * 1000);
      try {
        scan = (await this.calls.getScan({ name: scan.name, waitS: PROGRESS_EVERY_S })).scan!;
        heardAtS = nowS();
      } catch (error) {
        if (!isOutage(error) || this.bus.commands.closed || nowS() - heardAtS > PATIENCE_S) throw error;
        scan = { ...scan, waiting: "the scan service, which is out of reach" };
        await sleep(PROGRESS_EVERY_S * 1000);
      }
    }
  }

  async status(name?: string): Promise<ScanStatus> {
    return (await this.calls.getScan({ name })).scan!;
  }

  /** The latest 50, newest first, without their columns and files. */
  async list(): Promise<ScanStatus[]> {
    return (await this.calls.listScans()).scans;
  }

  /** Returns once the present point is finished and the devices are free. */
  async pause(name?: string): Promise<ScanStatus> {
    return (await this.calls.pauseScan({ name })).scan!;
  }

  /** Goes on from the first point that is not in the table. */
  async resume(name?: string): Promise<ScanStatus> {
    return (await this.calls.resumeScan({ name })).scan!;
  }

  async abort(name?: string): Promise<ScanStatus> {
    return (await this.calls.abortScan({ name })).scan!;
  }

  /** Copies the results into a folder of this PC, and returns their paths there. Nothing is overwritten. */
  async fetch(name?: string, folder = "."): Promise<string[]> {
    const { files, images, state } = await this.status(name);
    // The table goes first, so that each of its rows has its frames even if the scan is still running.
    const written = files.slice(0, state === "running" || state === "interrupted" ? 2 : undefined);
    const remotes = [
      ...written.map((path) => ({ address: SCAN_SERVICE, path, isFolder: false })),
      ...images.map(({ camera, path }) => ({
        address: { kind: "camera", name: camera } as const,
        path,
        isFolder: true,
      })),
    ];
    return download(this.bus, remotes, resolve(folder));
  }

  /** Joins a finished scan's tiles by their measured positions, into one OME-TIFF for each site or well. */
  async mosaic(name?: string, options: MosaicOptions = {}): Promise<{ mosaics: Mosaic[]; warnings: string[] }> {
    const known = ["path", "camera", "sites", "channels", "slices", "timePoints", "allowMissing", "signal"] as const;
    const { camera, signal, ...request } = checkOptions(options, known);
    const scan = await this.status(name);
    const images = scan.images.find((each) => camera === undefined || each.camera === camera);
    if (!images)
      throw new LabrigError(
        "not_found",
        `Scan ${quote(scan.name)} has no images${camera ? ` of camera ${quote(camera)}` : ""}.`,
      );
    const calls = stub(this.bus.commands, MosaicService, { kind: "camera", name: images.camera });
    const abort = (): void => void calls.abortMosaic().catch(reportedElsewhere);
    signal?.throwIfAborted();
    signal?.addEventListener("abort", abort);
    try {
      return await calls.exportMosaic({ ...request, imagesPath: images.path });
    } finally {
      signal?.removeEventListener("abort", abort);
    }
  }

  /** Moves to the focus. If there is none, it moves back and fails. Switch the light on first. */
  async autofocus(options: AutofocusOptions): Promise<AutofocusResult> {
    checkOptions(options, ["span", "press", "camera", "stage", "axis", "points", "tolerance", "region"]);
    const { region = {}, ...rest } = options;
    checkOptions(region, ["x0", "x1", "y0", "y1"]);
    return this.calls.autofocus({ ...rest, ...region });
  }

  /** Ends this program's autofocus, which fails as `stopped`. The axis stays where it is. */
  async abortAutofocus(): Promise<void> {
    await this.calls.abortAutofocus({});
  }

  private async requestFor(
    plan: PlanSource,
    options: ScanOptions,
  ): Promise<Parameters<typeof this.calls.startScan>[0] & object> {
    checkOptions(options, ["name", "arrow", "ignoreDiskSpace"]);
    let draftId = "";
    for (const [file, whole] of await readPlan(plan))
      for (const text of textPieces(whole)) ({ draftId } = await this.calls.addToDraft({ draftId, file, text }));
    return { ...options, plan: { draftId, text: "", files: {} } };
  }
}
