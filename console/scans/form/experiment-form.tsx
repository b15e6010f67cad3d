import type { ReactNode } from "react";
import { Button } from "../../controls/button.js";
import { Select } from "../../controls/choices.js";
import { NumberField } from "../../controls/number-field.js";
import { Labelled, Section } from "../../controls/parts.js";
import type { Device } from "../../lab/device.js";
import { useDevices } from "../../lab/state.js";
import { useSampleStage } from "../../stage/use-sample-stage.js";
import { unshownKeys } from "../experiment-text.js";
import type { Plan } from "../experiment.js";
import { useExperiment } from "../use-experiment.js";
import { AutofocusPart } from "./autofocus-part.js";
import { ChannelsPart } from "./channels-part.js";
import { Tick, type PartProps } from "./fields.js";
import { PositionsPart } from "./positions-part.js";
import { StackPart } from "./stack-part.js";
import { TilesPart } from "./tiles-part.js";
import { TimePart } from "./time-part.js";

const USUAL_ORDER = ["time", "positions", "tiles", "axes", "channels", "z"];
const ORDERS: Record<string, string[]> = {
  "A stack in each channel": USUAL_ORDER,
  "All channels at each plane": ["time", "positions", "tiles", "axes", "z", "channels"],
  "All fields in each channel": ["time", "channels", "positions", "tiles", "axes", "z"],
  "A time-lapse at each field": ["positions", "tiles", "time", "axes", "channels", "z"],
};

/** `children` go last. */
export function ExperimentForm({ camera, children }: { camera: Device | undefined; children: ReactNode }): ReactNode {
  const [experiment, onChange] = useExperiment();
  const cameras = useDevices("camera").map(({ name }) => name);
  const props: PartProps = { experiment, onChange, camera, stage: useSampleStage(camera) };
  const { plan } = experiment;
  const set = (next: Plan): void => onChange({ ...experiment, plan: { ...plan, ...next } });
  const order = (plan.order ?? USUAL_ORDER).join();
  const cameraName = String(plan.camera ?? camera?.name ?? "");
  const unshown = unshownKeys(plan);
  const forgetUnshown = (): void =>
    onChange({
      ...experiment,
      plan: Object.fromEntries(Object.entries(plan).filter(([key]) => !unshown.includes(key))),
    });
  return (
    <>
      {(cameras.length > 1 || cameraName !== (cameras[0] ?? "")) && (
        <div className="section card-body">
          <Labelled label="Camera">
            <Select label="Camera" value={cameraName} choices={cameras} onChange={(name) => set({ camera: name })} />
          </Labelled>
        </div>
      )}
      <TimePart {...props} />
      <PositionsPart {...props} />
      <TilesPart {...props} />
      <StackPart {...props} />
      <ChannelsPart {...props} />
      <AutofocusPart {...props} />
      <Section title="Order and storage" folded>
        <Labelled label="Order">
          <Select
            label="Order"
            value={Object.keys(ORDERS).find((name) => ORDERS[name]!.join() === order) ?? plan.order!.join(", ")}
            choices={Object.keys(ORDERS)}
            onChange={(name) => set({ order: ORDERS[name] })}
          />
        </Labelled>
        <Labelled label="Let it settle for">
          <NumberField
            label="Let it settle for"
            unit="s"
            min={0}
            value={plan.settle_s ?? 0}
            onCommit={(value) => set({ settle_s: value })}
          />
        </Labelled>
        <Tick
          label="Compress the images, without loss"
          checked={plan.compress ?? false}
          onChange={(compress) => set({ compress })}
        />
      </Section>
      <div className="card-body">
        {unshown.length > 0 && (
          <div className="row spread">
            <span className="hint">Also in force, from the plan’s text: {unshown.join(", ")}.</span>
            <Button onPress={forgetUnshown}>Drop these</Button>
          </div>
        )}
        {children}
      </div>
    </>
  );
}
