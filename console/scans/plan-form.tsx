import { useState, type ReactNode } from "react";
import type { Json } from "#contract";
import { Button } from "../controls/button.js";
import { Select, Switch } from "../controls/choices.js";
import { caption, rounded } from "../controls/format.js";
import { NumberField } from "../controls/number-field.js";
import { Labelled, Section } from "../controls/parts.js";
import { useLab } from "../lab/state.js";
import { newAxis, type AxisDraft, type Draft } from "./draft.js";
import { GroupedSelect, type Offer } from "./grouped-select.js";
import { choicesOf, motorsOf, numbersOf, type Subject } from "./subjects.js";

const MAX_AXES = 16;
const SWITCH_STATES = ["Off", "On"];

interface ChoiceProps {
  label: string;
  value: string;
  subjects: Map<string, Subject>;
  /** The caption of choosing nothing. */
  none?: string;
  onChange: (what: string) => void;
}

function SubjectChoice({ subjects, none, ...rest }: ChoiceProps): ReactNode {
  const choices = [...(none ? [""] : []), ...subjects.keys()];
  return <Select {...rest} choices={choices} captionOf={(what) => subjects.get(what)?.caption ?? none!} />;
}

interface AxisProps {
  axis: AxisDraft;
  at: number;
  subjects: Map<string, Subject>;
  /** Undefined removes the axis. */
  onChange: (axis?: AxisDraft) => void;
}

function AxisForm({ axis, at, subjects, onChange }: AxisProps): ReactNode {
  const { unit, min, max, integer, choices, now = 0 } = subjects.get(axis.what) ?? {};
  const number = (label: string, key: "from" | "to" | "points" | "everyS", limits: Partial<Subject>): ReactNode => (
    <label>
      <small>{label}</small>
      <NumberField
        {...limits}
        label={label}
        value={axis[key]}
        onCommit={(value) => onChange({ ...axis, [key]: value })}
      />
    </label>
  );
  /** The range stays the same stretch of the axis. */
  const setRelative = (relative: boolean): void => {
    const shifted = (end: number): number => rounded(relative ? end - now : end + now, 12);
    onChange({ ...axis, relative, from: shifted(axis.from), to: shifted(axis.to) });
  };
  const flag = (label: string, checked: boolean, onSwitch: (on: boolean) => void): ReactNode => (
    <label key={label} className="row">
      <Switch checked={checked} onChange={onSwitch} />
      {label}
    </label>
  );
  const isTime = axis.what === "time";
  const { positions } = axis;
  const all = choices?.all ?? positions ?? [];
  const choiceFlag = (choice: Json): ReactNode => {
    const label = typeof choice === "string" ? choice : SWITCH_STATES[Number(choice)]!;
    const choose = (isChosen: boolean): void =>
      onChange({ ...axis, positions: all.filter((each) => (each === choice ? isChosen : positions!.includes(each))) });
    return flag(label, positions!.includes(choice), choose);
  };
  return (
    <div className="step form" role="group" aria-label={`Axis ${at + 1}`}>
      <div className="row">
        {/* Numbers in one unit must not carry over to another. */}
        <SubjectChoice
          label="What changes"
          value={axis.what}
          subjects={subjects}
          onChange={(what) => onChange(newAxis(what, subjects.get(what)))}
        />
        <Button tone="quiet" icon="close" label="Remove the axis" onPress={() => onChange()} />
      </div>
      {positions ? (
        <div className="row flags">{all.map(choiceFlag)}</div>
      ) : (
        <div key={axis.what} className="range">
          {isTime
            ? number("Every", "everyS", { unit: "s", min: 0 })
            : number("From", "from", { unit, min, max, integer })}
          {!isTime && number("To", "to", { unit, min, max, integer })}
          {number(isTime ? "Rounds" : "Points", "points", { min: 1, integer: true })}
        </div>
      )}
      <div className="row flags">
        {axis.what.startsWith("axis") && flag("From where it stands", axis.relative, setRelative)}
        {!isTime && at > 0 && flag("Snake", axis.snake, (snake) => onChange({ ...axis, snake }))}
      </div>
    </div>
  );
}

/** Most of a camera's, a stage's and a filter's values are settings that nobody steps through. */
function isUsual(what: string): boolean {
  const [type, kind, , path] = what.split(" ");
  return type !== "value" || kind === "instrument" || kind === "plugin" || path === "exposure_s";
}

function groupOf(what: string): string {
  const [type, kind = "", device] = what.split(" ");
  return type === "value" ? `${caption(kind)} ${device}` : "Stages and time";
}

interface PlanFormProps {
  draft: Draft;
  onChange: (draft: Draft) => void;
  /** What people look for among the axes, and find in the experiment's form. */
  shortcuts: Record<string, () => void>;
}

export function PlanForm({ draft, onChange, shortcuts }: PlanFormProps): ReactNode {
  const [offersAll, setOffersAll] = useState(false);
  const { devices } = useLab();
  const motors = motorsOf(devices);
  const values = new Map([...numbersOf(devices), ...choicesOf(devices)]);
  const time: [string, Subject] = ["time", { caption: "Time-lapse", unit: "s", settable: true }];
  const steppable = new Map([...motors, time, ...[...values].filter(([, { settable }]) => settable)]);
  const cameras = devices.filter(({ kind }) => kind === "camera").map(({ name }) => name);
  const set = <Key extends keyof Draft>(key: Key, value: Draft[Key]): void => onChange({ ...draft, [key]: value });
  const { axes, readings, camera, focus } = draft;
  const offered = new Map(
    [...steppable].filter(([what]) => offersAll || isUsual(what) || axes.some((axis) => axis.what === what)),
  );
  const offers: Offer[] = [
    ...Object.entries(shortcuts).map(([name, onChoose]) => ({ group: "As an experiment", caption: name, onChoose })),
    ...[...offered].map(([what, subject]) => ({
      group: groupOf(what),
      caption: subject.caption,
      onChoose: () => set("axes", [...axes, newAxis(what, subject)]),
    })),
  ];
  return (
    <>
      <Section title="Axes">
        {axes.map((axis, at) => (
          <AxisForm
            key={at}
            axis={axis}
            at={at}
            subjects={offered}
            onChange={(next) => set("axes", next ? axes.with(at, next) : axes.toSpliced(at, 1))}
          />
        ))}
        {axes.length < MAX_AXES && <GroupedSelect label="Add an axis" offers={offers} />}
        <label className="field boolean">
          Offer every setting as an axis
          <Switch checked={offersAll} onChange={setOffersAll} />
        </label>
        {axes.length > 1 && <p className="hint">The last axis changes fastest.</p>}
      </Section>
      <Section title="At each point">
        <Labelled label="Let it settle for">
          <NumberField
            label="Let it settle for"
            unit="s"
            min={0}
            value={draft.settleS}
            onCommit={(value) => set("settleS", value)}
          />
        </Labelled>
        <Labelled label="Camera">
          <Select
            label="Camera"
            value={camera}
            choices={[...cameras, ""]}
            captionOf={(name) => name || "None"}
            onChange={(value) => set("camera", value)}
          />
        </Labelled>
        {camera && (
          <>
            <Labelled label="Frames">
              <NumberField integer min={1} value={draft.frames} onCommit={(value) => set("frames", value)} />
            </Labelled>
            <label className="field boolean">
              Keep the images
              <Switch checked={draft.saveImages} onChange={(value) => set("saveImages", value)} />
            </label>
            <Labelled label="Autofocus">
              <SubjectChoice
                label="Autofocus"
                none="None"
                value={focus}
                subjects={motors}
                onChange={(what) => onChange({ ...draft, focus: what, focusSpan: 0 })}
              />
            </Labelled>
          </>
        )}
        {camera && focus && (
          <Labelled key={focus} label="Range to search">
            <NumberField
              label="Range to search"
              unit={motors.get(focus)?.unit}
              min={0}
              value={draft.focusSpan}
              onCommit={(value) => set("focusSpan", value)}
            />
          </Labelled>
        )}
        {readings.map((what) => (
          <div key={what} className="row spread">
            <span className="file-name">Read {values.get(what)?.caption ?? what}</span>
            <Button
              tone="quiet"
              icon="close"
              label="Remove the reading"
              onPress={() =>
                set(
                  "readings",
                  readings.filter((other) => other !== what),
                )
              }
            />
          </div>
        ))}
        <SubjectChoice
          label="Add a reading"
          none="Add a reading…"
          value=""
          subjects={values}
          onChange={(what) => set("readings", [...new Set([...readings, what])])}
        />
      </Section>
    </>
  );
}
