import { useState, type ReactNode } from "react";
import type { ValueEntry } from "#contract";
import { Button } from "../controls/button.js";
import { caption } from "../controls/format.js";
import { Badge, Card, Empty, Problem, Section } from "../controls/parts.js";
import { Prompt } from "../controls/text-field.js";
import { readingsOf } from "../instruments/history.js";
import { ReadingPlot } from "../instruments/reading-plot.js";
import { textOf, type Device } from "../lab/device.js";
import { useDevices, useLab } from "../lab/state.js";
import { DeviceNotice, stateOf } from "../shell/device-state.js";
import { unsafeValuesOf } from "../shell/unsafe-values.js";
import { Presets } from "../values/presets.js";
import { ValueForm } from "../values/value-form.js";

/** The card shows these in its own way. */
const STATUS_PATHS = ["status/connected", "status/model", "status/error"];
/** In a lab with more instruments than this, a card shows only its main values until it is asked for the others. */
const FEW_INSTRUMENTS = 6;
const MAIN_VALUES = 4;

const has = (text: string, search: string): boolean => text.toLowerCase().includes(search.trim().toLowerCase());

/** All of its values if the search names the instrument, and otherwise those that it names. */
function valuesFound({ name, values }: Device, search: string): ValueEntry[] {
  return [...values.values()].filter(
    ({ path, label }) => !STATUS_PATHS.includes(path) && [name, path, label].some((text) => has(text, search)),
  );
}

/** What Stop all changes comes first, and then what can be set. */
function rankOf({ safe = null, readOnly }: ValueEntry): number {
  if (safe !== null) return 0;
  return readOnly ? 2 : 1;
}

function mainValues(entries: ValueEntry[]): ValueEntry[] {
  const main = entries.toSorted((a, b) => rankOf(a) - rankOf(b)).slice(0, MAIN_VALUES);
  return entries.filter((entry) => main.includes(entry));
}

function asUnknown(entry: ValueEntry): ValueEntry {
  const unknown = { ...entry, value: null, readback: null, indicator: "Unknown", customIndicator: true };
  // A switch would look off, and could only be turned on.
  return entry.kind === "boolean" ? { ...unknown, kind: "choice", choices: ["Off", "On"] } : unknown;
}

/** The values by their branches, such as "line1". The top has the name "". */
function branchesOf(entries: ValueEntry[], isCurrent: boolean): Map<string, ValueEntry[]> {
  const branches = new Map<string, ValueEntry[]>([["", []]]);
  for (const entry of entries) {
    const isKnown = entry.kind === "button" || (isCurrent && (entry.readback ?? null) !== null);
    const branch = entry.path.split("/").slice(0, -1).join(" › ");
    branches.set(branch, [...(branches.get(branch) ?? []), isKnown ? entry : asUnknown(entry)]);
  }
  return branches;
}

function InstrumentCard(props: { instrument: Device; search: string; isBrief: boolean }): ReactNode {
  const { instrument, search, isBrief } = props;
  const [showsAll, setShowsAll] = useState(false);
  const found = valuesFound(instrument, search);
  const canFold = isBrief && !search.trim() && found.length > MAIN_VALUES;
  const shown = canFold && !showsAll ? mainValues(found) : found;
  const { link } = useLab();
  const { tone, word, why } = stateOf(instrument);
  const branches = [...branchesOf(shown, link === "up" && instrument.online)].filter(([, each]) => each.length > 0);
  const unsafe = unsafeValuesOf(instrument, link).filter(({ isKnown }) => isKnown);
  const aside = (
    <>
      <span className="hint spacer">{textOf(instrument, "status/model")}</span>
      <Badge tone={tone}>{word}</Badge>
    </>
  );
  return (
    <Card flush title={instrument.name} aside={aside}>
      <div className="card-body">
        <DeviceNotice device={instrument} />
        <Problem tone="warn">{word === "Fault" && why}</Problem>
        {branches.map(([branch, entries]) => (
          <div key={branch} className="form" role="group" aria-label={caption(branch) || "Values"}>
            {branch && <h3>{caption(branch)}</h3>}
            <ValueForm device={instrument} entries={entries} />
          </div>
        ))}
        {canFold && (
          <Button tone="quiet" aria-expanded={showsAll} onPress={() => setShowsAll(!showsAll)}>
            {showsAll ? "Show fewer" : `Show all ${found.length} values`}
          </Button>
        )}
        {unsafe.length > 0 && (
          <p className="problem warn">Not in its safe state: {unsafe.map(({ text }) => text).join(", ")}.</p>
        )}
        {!isBrief && <ReadingPlot instrument={instrument} />}
      </div>
      {isBrief && readingsOf(instrument).length > 0 && (
        <Section title="Plot" folded>
          <ReadingPlot instrument={instrument} />
        </Section>
      )}
      {[...instrument.values.values()].some(({ readOnly, kind }) => !readOnly && kind !== "button") && (
        <Presets device={instrument} folded />
      )}
    </Card>
  );
}

export function InstrumentsPage(): ReactNode {
  const instruments = useDevices("instrument");
  const [search, setSearch] = useState("");
  const found = instruments.filter((each) => has(each.name, search) || valuesFound(each, search).length > 0);
  const isBrief = instruments.length > FEW_INSTRUMENTS;
  return (
    <div className="page">
      <header className="row">
        <h1>Instruments</h1>
        <span className="spacer" />
        <Prompt
          label="Search instruments"
          placeholder="Find an instrument or a value"
          value={search}
          onChange={setSearch}
        />
      </header>
      {instruments.length > 0 && found.length === 0 && <p className="hint">No instrument or value has such a name.</p>}
      {instruments.length === 0 && (
        <Empty icon="instrument" title="No instruments">
          A laser, a shutter or a meter appears here once the config has a table such as{" "}
          <code>[instruments.laser]</code>.
        </Empty>
      )}
      <div className="cards instruments">
        {found.map((instrument) => (
          <InstrumentCard key={instrument.name} {...{ instrument, search, isBrief }} />
        ))}
      </div>
    </div>
  );
}
