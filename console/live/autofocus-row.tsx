import type { ReactNode } from "react";
import { Button } from "../controls/button.js";
import { Select } from "../controls/choices.js";
import { rounded } from "../controls/format.js";
import { NumberField } from "../controls/number-field.js";
import { notify } from "../controls/toasts.js";
import { api } from "../lab/api.js";
import type { Device } from "../lab/device.js";
import { usePreference } from "../lab/preferences.js";
import { useDevices } from "../lab/state.js";
import type { SampleAxis } from "../stage/sample-axes.js";
import { firstStep } from "../stage/step-size.js";
import { focusButtonsOf } from "./light-path.js";

const FIRST_SPAN_STEPS = 20;

export function AutofocusRow({ camera, z: { stage, axis } }: { camera: Device; z: SampleAxis }): ReactNode {
  const step = firstStep(axis);
  const [span, setSpan] = usePreference(`autofocus.${stage.name}.${axis.unit}`, rounded(FIRST_SPAN_STEPS * step));
  const buttons = focusButtonsOf(useDevices("instrument"));
  const [wanted, choose] = usePreference("autofocus.press", "");
  const press = buttons.includes(wanted) ? wanted : "";
  const focus = async (): Promise<void> => {
    const way = press ? { press } : { camera: camera.name, span };
    const { position, unit } = await api.scan.autofocus({ stage: stage.name, axis: axis.name, ...way });
    notify("good", `In focus at ${axis.name} = ${rounded(position)} ${unit}.`);
  };
  return (
    <form className="row autofocus" onSubmit={(event) => event.preventDefault()}>
      <Button
        aria-keyshortcuts="Shift+A"
        onPress={({ currentTarget }) => currentTarget.form!.reportValidity() && focus()}
      >
        Autofocus
      </Button>
      {buttons.length > 0 && (
        <Select
          label="How to focus"
          value={press}
          choices={["", ...buttons]}
          captionOf={(name) => (name ? `by ${name.split(".")[0]}` : "by the image")}
          onChange={choose}
        />
      )}
      {!press && (
        <>
          <span className="hint">over</span>
          <NumberField label="Range of the autofocus" value={span} unit={axis.unit} min={step} onCommit={setSpan} />
        </>
      )}
    </form>
  );
}
