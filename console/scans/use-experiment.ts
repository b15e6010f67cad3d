// The experiment that is being planned in this browser, which the form, the map and the live view share.
import type { ScanEstimate } from "#contract";
import { usePreference } from "../lab/preferences.js";
import { Store } from "../lab/store.js";
import { BLANK_EXPERIMENT, type Channel, type Experiment } from "./experiment.js";

export function useExperiment(): [Experiment, (experiment: Experiment) => void] {
  return usePreference("scan.experiment", BLANK_EXPERIMENT);
}

/** All that the user has defined, whether the experiment takes them or not. */
export function useChannels(): Channel[] {
  const [{ plan }] = useExperiment();
  return plan.channels ?? [];
}

/** The fields of view of the last dry run. Undefined while there is no valid plan. */
export const plannedFields = new Store<ScanEstimate["fields"]>(undefined);
