import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { CameraConfig } from "#devices";
import { pixelToStage, stageToPixel } from "#frames";
import { tempDir } from "#testing";
import { NO_BINNING } from "../acquisition/binning.js";
import { initialSettings, UNSEEN } from "../acquisition/settings.js";
import { Calibrator } from "./calibrator.js";
import { frameCalibration } from "./geometry.js";

const orientation = { stage: "xy", xAxis: "x", yAxis: "y", rotationDeg: 90, flipped: true };
const newPath = () => join(tempDir(), "calibration.json");
const calibratorOf = (keys: Partial<CameraConfig>, path = newPath()) =>
  new Calibrator(keys as CameraConfig, path, () => {});

function store(calibrator: Calibrator, pixelSizeUm: number, opticsId = calibrator.optics!.id) {
  calibrator.store({ device: "", opticsId, pixelSizeUm, orientation, measurement: { residualPx: 0.1, timeS: 1 } });
}

test("a measurement outlasts a restart, and gives way when the config changes", () => {
  const path = newPath();
  store(calibratorOf({ pixel_size_um: 0.5 }, path), 0.51);
  expect(calibratorOf({ pixel_size_um: 0.5 }, path).current).toMatchObject({ pixelSizeUm: 0.51, orientation });
  expect(calibratorOf({ pixel_size_um: 0.25 }, path).current).toMatchObject({ pixelSizeUm: 0.25, orientation });
  expect(calibratorOf({ pixel_size_um: 0.5, rotation_deg: 3 }, path).orientation).toMatchObject({
    rotationDeg: 3,
    flipped: false,
  });
});

test("a driver's size tells its objectives apart, and is never stale", () => {
  const calibrator = calibratorOf({});
  calibrator.noteReported(0.65);
  const { id } = calibrator.optics!;
  store(calibrator, 0.66);
  calibrator.noteReported(0.16);
  expect(calibrator.current?.pixelSizeUm).toBe(0.16);
  expect(() => store(calibrator, 0.67, id)).toThrow(/objective has changed/);
  calibrator.noteReported(0);
  expect({ current: calibrator.current, optics: calibrator.optics }).toEqual({});
  calibrator.noteReported(0.65);
  expect(calibrator.current?.pixelSizeUm).toBe(0.66);
});

test.each([0, -1, NaN, Infinity])("a size of %s is not stored", (size) => {
  expect(() => store(calibratorOf({}), size)).toThrow(/above 0/);
});

test("damaged entries in the file count as no measurement", () => {
  const path = newPath();
  writeFileSync(path, JSON.stringify({ version: 1, measurements: [null, 3, { objective: "", pixelSizeUm: 2 }] }));
  expect(calibratorOf({}, path).whyUnknown).toMatch(/labrig camera calibrate/);
});

test("a spot of the sample has the same place in a binned region as in the whole frame", () => {
  const info = { ...UNSEEN, width: 100, height: 60, maxBinning: 4 };
  const sensor = { pixelSizeUm: 0.5, orientation, objective: "", measurement: undefined };
  const whole = initialSettings(info);
  const part = {
    ...whole,
    roi: { x0: 60, x1: 96, y0: 10, y1: 40 },
    cameraBinning: { x: 2, y: 1 },
    binning: { ...NO_BINNING, enabled: true, x: 3, y: 2 },
  };
  const stageUm = { x: 1000, y: 2000 };
  // 19 pixels right of the centre and 15 above. Flipped, that is left; and turned, left is -y and up is +x.
  const placeUm = { x: 1007.5, y: 1990.5 };
  expect(pixelToStage(frameCalibration(sensor, info, whole), stageUm, { x: 68.5, y: 14.5 })).toEqual(placeUm);
  const inPart = stageToPixel(frameCalibration(sensor, info, part), stageUm, placeUm);
  expect(inPart.x).toBeCloseTo(1);
  expect(inPart.y).toBeCloseTo(2);
});
