// Tells a simulated camera of the devices around its sample. A device publishes a change before it answers the request
// for it, so the camera has heard of the change by the time that a scan asks for frames.
import { triedAgainLater } from "#base";
import { stub, watchEvents, type Bus } from "#bus";
import { StageService, type AxisStatus, type StageStatus } from "#contract";
import type { LightPath, Traits } from "#devices";
import type { Camera } from "./camera.js";
import { followInstrument } from "./instrument-link.js";

/** On an axis without pulses, this many stand for one unit. In µm, that makes a pixel 0.1 µm wide. */
const PULSES_PER_UNIT = 10;
const PARTS_OF_A_PULSE = 32;

/** As the controller counts, since the sample does not move when the user's coordinates change. */
function pulsesOf(axis: AxisStatus): number | undefined {
  const { position, positionPulses, pulsesPerUnit, inverted, offset, target, tolerance } = axis;
  if (position === undefined) return undefined;
  const sign = inverted ? -1 : 1;
  if (positionPulses !== undefined) return Math.round(sign * (positionPulses - offset * pulsesPerUnit)) + 0;
  // An axis that is on its target stands still, whatever the noise of its sensor says.
  const isOnTarget = target !== undefined && Math.abs(position - target) <= tolerance;
  const pulses = sign * ((isOnTarget ? target : position) - offset) * PULSES_PER_UNIT;
  return (isOnTarget ? Math.round(pulses * PARTS_OF_A_PULSE) / PARTS_OF_A_PULSE : Math.round(pulses)) + 0;
}

/** Makes a simulated camera's sample follow a stage, which may start later or run on another PC. */
function followStage(bus: Bus, stageName: string, camera: Camera): void {
  const address = { kind: "stage", name: stageName } as const;
  const positions = new Map<string, number>();
  const follow = (status: StageStatus | undefined): void => {
    const axes = (status?.axes ?? []).map((axis) => ({ name: axis.name, pulses: pulsesOf(axis) }));
    const moved = axes.filter(({ name, pulses }) => pulses !== undefined && pulses !== (positions.get(name) ?? 0));
    for (const { name, pulses } of moved) positions.set(name, pulses!);
    if (moved.length === 0) return;
    const [x = 0, y = 0, z = 0] = ["x", "y", "z"].map((name) => positions.get(name));
    const whole = (pulses: number): number => Math.round(pulses) + 0;
    camera.moveSample({ xPulses: whole(x), yPulses: whole(y), zPulses: whole(z), exactPulses: { x, y } });
  };
  watchEvents(bus.commands, address, (event) => follow(event.stage));
  stub(bus.commands, StageService, address)
    .getStage()
    .then(({ status }) => follow(status))
    .catch(triedAgainLater);
}

function followInstruments(bus: Bus, namesByKey: Record<string, string>, camera: Camera): void {
  let path: LightPath = Object.fromEntries(Object.keys(namesByKey).map((key) => [key, {}]));
  camera.lightSample(path);
  for (const [key, name] of Object.entries(namesByKey)) {
    void followInstrument(bus, name, "", {
      onValues(values) {
        path = { ...path, [key]: { ...path[key], ...values } };
        camera.lightSample(path);
      },
    });
  }
}

export function followSample(bus: Bus, { followsStage, followsInstruments }: Traits, camera: Camera): void {
  if (followsStage) followStage(bus, followsStage, camera);
  if (followsInstruments) followInstruments(bus, followsInstruments, camera);
}
