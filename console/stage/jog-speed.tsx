import type { ReactNode } from "react";
import { Select } from "../controls/choices.js";
import { Labelled } from "../controls/parts.js";
import { usePreference } from "../lab/preferences.js";

const STEPS_PER_S = ["1", "2", "5", "10", "20"];

export const useJogStepsPerS = (): [number, (stepsPerS: number) => void] => usePreference("jog.stepsPerS", 5);

export function JogSpeed(): ReactNode {
  const [stepsPerS, setStepsPerS] = useJogStepsPerS();
  return (
    <Labelled label="Jog speed">
      <Select
        label="Jog speed"
        title="How fast a double arrow steps while it is held"
        value={String(stepsPerS)}
        choices={STEPS_PER_S}
        captionOf={(choice) => (choice === "1" ? "1 step a second" : `${choice} steps a second`)}
        onChange={(choice) => setStepsPerS(Number(choice))}
      />
    </Labelled>
  );
}
