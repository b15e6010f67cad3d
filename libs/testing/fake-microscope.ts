// A microscope within this process, for tests of plans of version 2.
import type { Calibration, Json } from "#contract";
import { checkNewPlan } from "../../services/scan/plan/check.js";
import { indicesAt } from "../../services/scan/plan/grid.js";
import { targetsAt, type Plan } from "../../services/scan/plan/plan.js";
import { fakeDevices, type FakeAxis } from "./fake-devices.js";

const FILTERS = ["DAPI", "GFP", "Cy5"];

/** Its camera sees 100 by 80 µm. Its instrument `scope` has a `lamp` with a safe state, a `Channel` and an autofocus. */
export function fakeMicroscope(axes: Record<string, Partial<FakeAxis>> = {}, orientation?: object) {
  const axis = (name: string) => ({
    unit: "um",
    pulsesPerUnit: 1000,
    positionPulses: 0,
    referenced: true,
    ...axes[name],
  });
  const devices = fakeDevices({ x: axis("x"), y: axis("y"), z: axis("z") });
  const calibration = { pixelSizeUm: 0.5, pixelWidthUm: 0.5, pixelHeightUm: 0.5, orientation } as Calibration;
  devices.cameraStatus = { frameWidth: 200, frameHeight: 160, calibration };
  Object.assign(devices.camera, { exposure_s: 0.1, auto_apply: true });
  const scope: Record<string, Json> = { lamp: false, Channel: "Cy5", offset: 0, full_focus: false };
  devices.addInstrument("scope", scope, {
    lamp: { kind: "boolean", safe: false, isSafe: true },
    Channel: { kind: "choice", choices: FILTERS },
    offset: {},
    full_focus: { kind: "button" },
    "status/connected": { value: true },
  });
  /** `plan` is a text, or the keys of a plan of version 2. */
  const check = (plan: object | string, files: Record<string, string> = {}) => {
    const text = typeof plan === "string" ? plan : JSON.stringify({ version: 2, ...plan });
    return checkNewPlan(devices.bus, text, new Map(Object.entries(files)));
  };
  return { devices, scope, check };
}

/** What a plan asks for at each point, in the order taken. Positions are in the axes' units. */
export function pointsOf(plan: Plan) {
  const experiment = plan.experiment!;
  return Array.from({ length: plan.points }, (_, point) => {
    const indices = indicesAt(plan.dimensions, point);
    const cell = experiment.cellAt(indices);
    const targets = [...targetsAt(plan, indices)].map(([motor, target]) => [motor.status.name, target]);
    const channel = experiment.channels[cell.c]!;
    return {
      ...(Object.fromEntries(targets) as { x?: number; y?: number; z?: number }),
      cell,
      name: experiment.positions[cell.position]!.name,
      channel: channel.name,
      settings: Object.fromEntries([...channel.settings].map(([{ column }, setpoint]) => [column, setpoint])),
    };
  });
}
