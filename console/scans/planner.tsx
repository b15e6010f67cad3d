import { useEffect, useState, type ReactNode } from "react";
import { withoutHashComments } from "#decoding";
import { Button } from "../controls/button.js";
import { Tabs } from "../controls/choices.js";
import { OpenButton } from "../controls/open-button.js";
import { Problem } from "../controls/parts.js";
import { saveFile } from "../controls/save-file.js";
import { Prompt } from "../controls/text-field.js";
import { useAction } from "../controls/use-action.js";
import { api } from "../lab/api.js";
import type { Device } from "../lab/device.js";
import { usePreference } from "../lab/preferences.js";
import { useLab } from "../lab/state.js";
import { useSampleStage } from "../stage/use-sample-stage.js";
import { planText, type Draft } from "./draft.js";
import { Estimate, useEstimate } from "./estimate.js";
import { experimentIn, experimentText, whatIsMissing } from "./experiment-text.js";
import { usedChannels, withPart, type Experiment } from "./experiment.js";
import { inFormWords } from "./form-words.js";
import { ExperimentForm } from "./form/experiment-form.js";
import { tickStack } from "./form/stack-part.js";
import { tickTiles } from "./form/tiles-part.js";
import { darknessWarning } from "./new-channel.js";
import { filesNamedIn, MAX_PLAN_BYTES, upload, usePositionList, type PlanFiles } from "./plan-files.js";
import { PlanForm } from "./plan-form.js";
import { placeOf, ShiftNotice, useLastStart } from "./shift-notice.js";
import { plannedFields, useExperiment } from "./use-experiment.js";

export const EXPERIMENT = "Experiment";
const GENERAL = "General axes";
const TEXT = "Text";
const BLANK: Omit<Draft, "camera"> = {
  frames: 1,
  settleS: 0,
  saveImages: true,
  axes: [],
  readings: [],
  focus: "",
  focusSpan: 0,
};

/** The planner's tab. A lab with no camera has no use for the first. */
export function usePlannerMode(camera: Device | undefined): [string, (mode: string) => void] {
  const [mode, setMode] = usePreference("scan.mode", "");
  const usual = camera ? EXPERIMENT : GENERAL;
  return [[EXPERIMENT, GENERAL, TEXT].includes(mode) ? mode : usual, setMode];
}

interface PlannerProps {
  camera: Device | undefined;
  onStarted: (name: string) => void;
}

export function Planner({ camera, onStarted }: PlannerProps): ReactNode {
  const { devices } = useLab();
  const stage = useSampleStage(camera);
  const [experiment, setExperiment] = useExperiment();
  const [draft, setDraft] = usePreference<Draft>("scan.draft", { ...BLANK, camera: camera?.name ?? "" });
  const [written, setWritten] = usePreference("scan.text", "");
  /** Until it is edited, the text is that of the form that was showing last. */
  const [isEdited, setEdited] = usePreference("scan.textIsEdited", written !== "");
  const [lastForm, setLastForm] = usePreference("scan.lastForm", EXPERIMENT);
  const [mode, setMode] = usePlannerMode(camera);
  const [positionList, setPositionList] = usePositionList();
  const [, setLastStart] = useLastStart();
  const [lists, setLists] = useState<PlanFiles>({});
  const [name, setName] = useState("");
  const action = useAction();

  // Positions go to the stages that they were read from.
  const hasSeveralStages = devices.filter(({ kind }) => kind === "stage").length > 1;
  const stages = hasSeveralStages ? { xy_stage: stage.x?.stage.name, z_stage: stage.z?.stage.name } : {};
  const form = mode === TEXT ? lastForm : mode;
  const generalText = draft.axes.length > 0 ? planText(draft) : "";
  const formText = form === GENERAL ? generalText : experimentText(experiment, { camera: camera?.name, ...stages });
  const isWritten = mode === TEXT && isEdited;
  const isExperiment = form === EXPERIMENT && !isWritten;
  const shownText = isWritten ? written : formText;
  const missing = isExperiment ? whatIsMissing(experiment) : "";
  const text = missing ? "" : shownText;
  const files = filesNamedIn(text, { ...lists, ...positionList });

  const place = isExperiment && stage.xyUm ? `${Math.round(stage.xyUm.x)} ${Math.round(stage.xyUm.y)}` : "";
  const { estimate, error } = useEstimate(name, text, files, place);
  useEffect(() => {
    // A remark leaves the map as it is, so that a scan that runs keeps its outline.
    if (error || !text) plannedFields.set(undefined);
    else if (typeof estimate !== "string") plannedFields.set(estimate.fields);
  }, [estimate, error, text]);
  const channels = usedChannels(experiment).map((channel) => channel.name);
  const worded = (message: string): string => (mode === TEXT ? message : inFormWords(message, channels));

  const start = async (): Promise<void> => {
    const plan = await upload(text, files);
    const { scan } = await api.scan.startScan({ name, plan });
    setLastStart(isExperiment ? placeOf(stage) : {});
    onStarted(scan!.name);
    setName("");
  };
  const choose = (chosen: string): void => {
    setLastForm(chosen === TEXT ? form : chosen);
    setMode(chosen);
  };
  const write = (next: string): void => {
    setWritten(next);
    setEdited(true);
  };
  const showInForm = (next: Experiment): void => {
    setExperiment(next);
    choose(EXPERIMENT);
  };
  const readIntoForm = (next: string): void => {
    showInForm(experimentIn(next, experiment));
    setEdited(false);
  };
  const open = (opened: string, file: string): void => {
    if (/\.pos$/i.test(file)) {
      setPositionList({ [file]: opened });
      if (mode === EXPERIMENT) setExperiment(withPart(experiment, "positions_file", file));
    } else if (/\.csv$/i.test(file) || (/\.ya?ml$/i.test(file) && text.includes(file))) {
      setLists({ ...lists, [file]: opened });
    } else if (mode === TEXT) write(opened);
    else {
      try {
        readIntoForm(opened);
      } catch {
        // The text runs as it is, or the scan service says what is wrong with it.
        write(opened);
        choose(TEXT);
      }
    }
  };

  const fileButtons = (
    <div className="row">
      <OpenButton
        significant={(file) => (/\.toml$/i.test(file) ? withoutHashComments : undefined)}
        accept=".toml,.json,.yaml,.yml,.csv,.pos"
        maxBytes={MAX_PLAN_BYTES}
        onText={open}
      />
      <Button icon="download" disabled={!shownText} onPress={() => saveFile("plan.toml", shownText)}>
        Save the plan
      </Button>
    </div>
  );
  const asText = (
    <div className="card-body">
      <textarea
        className="code"
        aria-label="Plan"
        rows={17}
        spellCheck={false}
        placeholder="A plan in TOML, as for “labrig scan run”"
        value={shownText}
        onChange={({ target }) => write(target.value)}
      />
      {isEdited && (
        <div className="row">
          <Button onPress={() => readIntoForm(written)}>Show it in the form</Button>
          <Button disabled={!formText} onPress={() => setEdited(false)}>
            Copy the form
          </Button>
        </div>
      )}
      {fileButtons}
      <p className="hint">
        {Object.keys(files).length > 0
          ? `Lists: ${Object.keys(files).join(", ")}`
          : "Also open each list that the plan names."}
      </p>
    </div>
  );
  const panels = {
    [EXPERIMENT]: <ExperimentForm camera={camera}>{fileButtons}</ExperimentForm>,
    [GENERAL]: (
      <PlanForm
        draft={draft}
        onChange={setDraft}
        shortcuts={{
          "Z-stack": () => showInForm(tickStack(experiment, true)),
          Tiles: () => showInForm(tickTiles(experiment, true)),
        }}
      />
    ),
    [TEXT]: asText,
  };
  return (
    // Only the button starts a scan. Enter in a field does not.
    <form className="side" aria-label="Plan a scan" onSubmit={(event) => event.preventDefault()}>
      <Tabs panels={panels} chosen={mode} onChoose={choose} />
      <section className="status-box launch" aria-label="Estimate">
        {error ? <Problem>{worded(error)}</Problem> : <Estimate estimate={missing || estimate} />}
        <Problem tone="warn">{isExperiment && !missing && darknessWarning(devices, experiment)}</Problem>
        {isExperiment && <ShiftNotice experiment={experiment} stage={stage} />}
        <div className="row">
          <Prompt
            label="Name of the scan"
            placeholder="Name, or else the date and time"
            value={name}
            onChange={setName}
          />
          <Button
            tone="primary"
            icon="play"
            busy={action.busy}
            disabled={!text.trim()}
            onPress={({ currentTarget }) => {
              if (currentTarget.form!.reportValidity()) action.run(start);
            }}
          >
            Start
          </Button>
        </div>
        <Problem>{action.error !== error && worded(action.error)}</Problem>
      </section>
    </form>
  );
}
