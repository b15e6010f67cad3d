// The table's columns, each with the way to its cell.
import { oneLine, quote } from "#base";
import type { ImagesService, Json, PlainOf, ScanStatus } from "#contract";
import type { Experiment, Position } from "../plan/experiment.js";
import type { DeviceValue, Motor, Plan } from "../plan/plan.js";
import { STATISTICS } from "../plan/schema.js";
import { refusal } from "../plan/sequence.js";
import { ExperimentLayout } from "./experiment-layout.js";
import { ImageLayout } from "./image-layout.js";
import type { StoreLayout } from "./store-layout.js";

export type Taken = PlainOf<typeof ImagesService.method.takeImages.output>;

/** What is known of a point before its frames are taken. */
export interface Place {
  point: number;
  indices: number[];
  timeS: number;
  elapsedS: number;
  /** When its round of a time-lapse was due, since the start. */
  dueS: number;
  focus: number;
  focused: boolean;
  targets: Map<Motor, number>;
  positions: Map<Motor, number>;
  readbacks: Map<DeviceValue, Json>;
}

export interface Measurement extends Place {
  /** By the cameras' order in the plan. */
  taken: Taken[];
  readings: Json[];
}

export interface Column<From> {
  name: string;
  unit: string;
  isText?: boolean;
  cell(from: From): Json;
}

const column = <From = Place>(name: string, cell: (from: From) => Json, unit = ""): Column<From> => ({
  name,
  unit,
  cell,
});

const ofValue = <From = Place>(name: string, { entry }: DeviceValue, cell: (from: From) => Json): Column<From> => ({
  ...column(name, cell, entry.unit),
  isText: entry.kind === "text" || entry.kind === "choice",
});

/** Every table of an experiment has these, whether or not a loop goes by their name. */
const EXPERIMENT_INDICES = ["position", "channel"];

export const DUE_COLUMN = "round.due_s";
export const focusColumns = ({ column: name }: Motor): [string, string] => [`${name}.focus`, `${name}.focused`];

/** A cell is a number or one line of text, so that a row is a line. */
export function cellOf<From>({ cell, isText }: Column<From>, from: From): number | string {
  const value = cell(from);
  return isText ? oneLine(String(value ?? "")) : Number(value ?? NaN);
}

/** The position and the channel of a point, and what the channel's settings read back. */
function experimentColumns({ dimensions }: Plan, experiment: Experiment): Column<Place>[] {
  const { channels, positions, plate } = experiment;
  const text = (name: string, cell: (place: Place) => string): Column<Place> => ({
    ...column(name, cell),
    isText: true,
  });
  const positionAt = ({ indices }: Place): Position => positions[experiment.cellAt(indices).position]!;
  const isSwept = (value: DeviceValue): boolean => dimensions.some(({ sweep }) => sweep?.value.column === value.column);
  const settings = [...channels[0]!.settings.keys()].filter((value) => !isSwept(value));
  return [
    column("position", ({ indices }) => experiment.cellAt(indices).position),
    text("position.name", (place) => positionAt(place).name),
    ...(plate ? [text("well", (place) => positionAt(place).well!.name)] : []),
    column("channel", ({ indices }) => experiment.cellAt(indices).c),
    text("channel.name", ({ indices }) => channels[experiment.cellAt(indices).c]!.name),
    ...settings.map((value) => ofValue(value.column, value, ({ readbacks }) => readbacks.get(value) ?? null)),
  ];
}

function placeColumns(plan: Plan, layout: StoreLayout): Column<Place>[] {
  const { motors, dimensions, autofocus, file, cameras, experiment } = plan;
  let lists = 0;
  const ofLoops = dimensions.flatMap((dimension, at): Column<Place>[] => {
    const { sweep, labels, everyS } = dimension;
    if (labels && ++lists > 1) dimension.column = `site${lists}`;
    const index = column(dimension.column, ({ indices }) => indices[at]!);
    if (everyS !== undefined) return [index, column(DUE_COLUMN, ({ dueS }) => dueS, "s")];
    if (labels)
      return [
        index,
        ...[...labels].map(([name, cells]) => ({
          ...column(oneLine(name), ({ indices }) => cells.at(indices[at]!)),
          isText: typeof cells.at(0) === "string",
        })),
      ];
    if (!sweep) return dimension.role && !EXPERIMENT_INDICES.includes(dimension.column) ? [index] : [];
    return [
      ofValue(sweep.value.column, sweep.value, ({ readbacks }) => readbacks.get(sweep.value)!),
      ofValue(dimension.column, sweep.value, ({ indices }) => sweep.setpoints.at(indices[at]!)),
    ];
  });
  const [focus, focused] = autofocus ? focusColumns(autofocus.motor) : [];
  return [
    column("point", ({ point }) => point),
    ...motors.flatMap((motor) => [
      column(motor.column, ({ positions }) => positions.get(motor)!, motor.status.unit),
      column(`${motor.column}.target`, ({ targets }) => targets.get(motor)!, motor.status.unit),
    ]),
    ...(experiment ? experimentColumns(plan, experiment) : []),
    ...ofLoops,
    ...(focus
      ? [
          column(focus, (place) => place.focus, autofocus!.motor.status.unit),
          column(focused!, (place) => place.focused),
        ]
      : []),
    column("time_s", ({ timeS }) => timeS, "s"),
    column("elapsed_s", ({ elapsedS }) => elapsedS, "s"),
    ...(file.save_images && cameras.length > 0 ? layout.axes : []).map(({ name }, at) =>
      column(`image.${name}`, ({ indices }) => layout.cellAt(indices)[at]!),
    ),
  ];
}

export class Columns {
  readonly layout: StoreLayout;
  /** These are also stored with the images. */
  readonly ofPlace: Column<Place>[];
  readonly measured: Column<Measurement>[];
  readonly all: Column<Measurement>[];

  constructor(plan: Plan) {
    this.layout = plan.experiment ? new ExperimentLayout(plan.file, plan.experiment) : new ImageLayout(plan);
    this.ofPlace = placeColumns(plan, this.layout);
    const frames = plan.cameras.flatMap(({ name }, at) => [
      column<Measurement>(`${name}.frame`, ({ taken }) => taken[at]!.firstIndex),
      ...(plan.file.frames > 1 ? [column<Measurement>(`${name}.last_frame`, ({ taken }) => taken[at]!.lastIndex)] : []),
      column<Measurement>(`${name}.acquisition`, ({ taken }) => taken[at]!.acquisitionId),
      column<Measurement>(`${name}.time_s`, ({ taken }) => taken[at]!.timestampS, "s"),
    ]);
    this.measured = [
      ...plan.cameras.flatMap(({ regions }, camera) =>
        regions.flatMap(({ name }, at) =>
          STATISTICS.map((key) =>
            column<Measurement>(`${name}.${key}`, ({ taken }) => taken[camera]!.regions[at]![key]),
          ),
        ),
      ),
      ...plan.readings.map((value, at) => ofValue<Measurement>(value.column, value, ({ readings }) => readings[at]!)),
    ];
    this.all = [...this.ofPlace, ...frames, ...this.measured];
    const twice = this.names.find((name, at, names) => names.indexOf(name) < at);
    if (twice)
      throw refusal("the table", `it would have two columns ${quote(twice)}. Leave one out, or give it another name.`);
  }

  get names(): string[] {
    return this.all.map(({ name }) => name);
  }

  get heading(): Pick<ScanStatus, "columns" | "textColumns" | "measuredColumns"> {
    const textColumns = this.all.filter(({ isText }) => isText).map(({ name }) => name);
    return { columns: this.names, textColumns, measuredColumns: this.measured.map(({ name }) => name) };
  }
}
