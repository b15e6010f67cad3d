// Micro-Manager's position lists, as versions 1.4 and 2 save them.
import { z } from "zod";
import { LabrigError, quote } from "#base";
import { checkShape } from "#config/shape";
import { jsonData } from "../schema.js";

export interface ListedPosition {
  label: string;
  /** By device, in µm: an x and a y, or one number. */
  devices: Map<string, number[]>;
  /** The devices that were the defaults when it was marked. They may be empty. */
  xyDevice: string;
  zDevice: string;
  row: number;
  column: number;
}

const text = z.string("a text").max(200);
const number = z.number("a number").min(-1e9).max(1e9);
const list = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> => z.array(item, "a list");
const scalar = <Type extends z.ZodType>(type: Type): z.ZodOptional<z.ZodObject<{ scalar: Type }>> =>
  z.object({ scalar: type }).optional();

const version1 = z.object({
  POSITIONS: list(
    z.object({
      LABEL: text.default(""),
      DEFAULT_XY_STAGE: text.default(""),
      DEFAULT_Z_STAGE: text.default(""),
      GRID_ROW: number.default(0),
      GRID_COL: number.default(0),
      DEVICES: list(z.object({ DEVICE: text, AXES: z.literal([1, 2], "1 or 2"), X: number, Y: number })),
    }),
  ),
});

const devicePosition = z.object({
  Device: z.object({ scalar: text }),
  Position_um: z.object({ array: z.array(number, "one or two numbers").min(1).max(2) }),
});
const stagePosition = z.object({
  Label: scalar(text),
  DefaultXYStage: scalar(text),
  DefaultZStage: scalar(text),
  GridRow: scalar(number),
  GridCol: scalar(number),
  DevicePositions: z.object({ array: list(devicePosition) }),
});
const version2 = z.object({
  major_version: z.literal(2, "2, the newest format that this labrig knows"),
  map: z.object({ StagePositions: z.object({ array: list(stagePosition) }) }),
});

function fromVersion1({ POSITIONS }: z.infer<typeof version1>): ListedPosition[] {
  return POSITIONS.map((each) => ({
    label: each.LABEL,
    // A focus stage has its position under X.
    devices: new Map(each.DEVICES.map(({ DEVICE, AXES, X, Y }) => [DEVICE, AXES === 2 ? [X, Y] : [X]])),
    xyDevice: each.DEFAULT_XY_STAGE,
    zDevice: each.DEFAULT_Z_STAGE,
    row: each.GRID_ROW,
    column: each.GRID_COL,
  }));
}

function fromVersion2({ map }: z.infer<typeof version2>): ListedPosition[] {
  return map.StagePositions.array.map((each) => ({
    label: each.Label?.scalar ?? "",
    devices: new Map(each.DevicePositions.array.map(({ Device, Position_um }) => [Device.scalar, Position_um.array])),
    xyDevice: each.DefaultXYStage?.scalar ?? "",
    zDevice: each.DefaultZStage?.scalar ?? "",
    row: each.GridRow?.scalar ?? 0,
    column: each.GridCol?.scalar ?? 0,
  }));
}

export function parsePosList(content: string, file: string): ListedPosition[] {
  const data = content.trimStart().startsWith("{") ? jsonData(content, file) : {};
  if (!("POSITIONS" in data || "map" in data))
    throw new LabrigError(
      "invalid_argument",
      `${file} is no position list of Micro-Manager. For a CSV file, write file = ${quote(file)} under [[axes]].`,
    );
  const positions =
    "POSITIONS" in data
      ? fromVersion1(checkShape(version1, data, file))
      : fromVersion2(checkShape(version2, data, file));
  if (positions.length === 0) throw new LabrigError("invalid_argument", `${file} has no positions.`);
  return positions;
}
