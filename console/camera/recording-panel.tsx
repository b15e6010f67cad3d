import { useState, type ReactNode } from "react";
import type { Recording, ValueEntry } from "#contract";
import { Button } from "../controls/button.js";
import { Select } from "../controls/choices.js";
import { Form } from "../controls/form.js";
import { baseName, bytes, caption, count } from "../controls/format.js";
import { Badge, Facts, Labelled, Meter, Problem, Section } from "../controls/parts.js";
import { Prompt } from "../controls/text-field.js";
import { notify } from "../controls/toasts.js";
import { api } from "../lab/api.js";
import { entriesOf, isWithin, named, numberOf, valueOf, type Device } from "../lab/device.js";
import { usePolled } from "../lab/use-polled.js";
import { useSetting } from "../values/use-setting.js";
import { ValueForm, ValueSection } from "../values/value-form.js";
import { useFormat } from "./file-choices.js";
import { VerdictBadge } from "./verdict.js";

export const RECORDING_BRANCHES = ["save", "snapshot", "pretrigger", "autosave", "recording", "frame_info"];
const FILE = ["save/path", "save/format", "save/on_conflict", "save/limit_frames", "save/frames"];
/** These have controls of their own. */
const ACTIONS = ["save/recording", "save/event_message", "save/log_event", "snapshot/save"];
const SHOWN_GAPS = 5;
const FORMAT_CAPTIONS: Record<string, string> = {
  raw: "Raw",
  tiff: "OME-TIFF",
  bigtiff: "OME-TIFF, big",
  zarr: "OME-Zarr",
  "zarr-compressed": "OME-Zarr, compressed",
  "zarr-pyramid": "OME-Zarr, pyramid",
  "zarr-pyramid-compressed": "OME-Zarr, pyramid, compressed",
};

function gapsOf({ missing, missingRangeCount }: Recording): string {
  const ranges = missing.slice(0, SHOWN_GAPS).map(({ first, last }) => (first === last ? first : `${first}–${last}`));
  const more = missingRangeCount > SHOWN_GAPS ? `, and ${count(missingRangeCount - SHOWN_GAPS)} more gaps` : "";
  return ranges.length > 0 ? `Missing frames: ${ranges.join(", ")}${more}.` : "";
}

function EventNote({ device }: { device: string }): ReactNode {
  const [message, setMessage] = useState("");
  const log = async (): Promise<void> => {
    await api.camera.logEvent({ device, message });
    // The next note may have been begun.
    setMessage((now) => (now === message ? "" : now));
    notify("good", `Noted “${message}”.`);
  };
  return (
    <Form label="Event note" onSubmit={log}>
      {(busy) => (
        <>
          <Prompt label="Event note" placeholder="Note an event" value={message} onChange={setMessage} />
          <Button type="submit" busy={busy} disabled={!message.trim()}>
            Note
          </Button>
        </>
      )}
    </Form>
  );
}

function FormatField({ camera, entry }: { camera: Device; entry: ValueEntry }): ReactNode {
  const { format, noteChoice } = useFormat(camera);
  const setting = useSetting(camera, entry);
  const choose = (chosen: string): void => {
    noteChoice(chosen);
    setting.set(chosen);
  };
  const captionOf = (name: string): string => FORMAT_CAPTIONS[name] ?? name;
  return (
    <>
      <Labelled label="Format">
        <Select label="Format" value={format} choices={entry.choices} captionOf={captionOf} onChange={choose} />
      </Labelled>
      <Problem>{setting.error}</Problem>
      {format !== entry.value && (
        <p className="hint">
          Scripts and triggered saving still write raw files.{" "}
          <button type="button" className="link" onClick={() => choose(format)}>
            Use OME-TIFF for them too
          </button>
        </p>
      )}
    </>
  );
}

function Progress({ camera, recording }: { camera: Device; recording: Recording }): ReactNode {
  const { state, frameLimit, path } = recording;
  const isDone = state === "done";
  // The recording itself is announced only when its state changes.
  const [saved, missed] = isDone
    ? [recording.saved, recording.missed]
    : [numberOf(camera, "recording/saved"), numberOf(camera, "recording/missed")];
  const queued = numberOf(camera, "recording/queue_bytes");
  const room = numberOf(camera, "recording/queue_limit_bytes");
  // No name sorts after this one, so nothing is listed.
  const ofFolder = { ...named(camera), path: path.slice(0, -baseName(path).length), after: "\uffff" };
  const freeBytes = usePolled(ofFolder.path, () => api.file.listFiles(ofFolder), isDone ? 30_000 : 1000, state).data
    ?.freeBytes;
  // The lab may have been stopped, which ends a recording.
  if (!isDone && !camera.online)
    return <p className="hint">Whether {baseName(path)} is still being recorded is not known.</p>;
  return (
    <>
      <div className="row spread">
        <b className="file-name" title={path}>
          {baseName(path)}
        </b>
        {isDone ? <VerdictBadge verdict={recording.verdict} /> : <Badge tone="busy">{caption(state)}</Badge>}
      </div>
      {!isDone && <Meter label="Frames saved" share={frameLimit > 0 ? saved / frameLimit : undefined} />}
      <Facts
        facts={{
          Saved: `${count(saved)}${frameLimit > 0 ? ` of ${count(frameLimit)}` : ""}`,
          Missed: <span className={missed > 0 ? "alarming" : ""}>{count(missed)}</span>,
          Queue: !isDone && (
            <span className={queued > room / 2 ? "alarming" : ""}>{`${bytes(queued)} of ${bytes(room)}`}</span>
          ),
          Free: freeBytes !== undefined && freeBytes < Number.MAX_SAFE_INTEGER && bytes(freeBytes),
        }}
      />
      <Problem>{recording.error}</Problem>
      <Problem tone="warn">{[gapsOf(recording), ...recording.warnings].join(" ").trim()}</Problem>
      {state === "recording" && <EventNote device={camera.name} />}
      {isDone && <a href="#/recordings">All recordings</a>}
    </>
  );
}

export function RecordingPanel({ camera }: { camera: Device }): ReactNode {
  const besides = (paths: string[], ...branches: string[]): ReturnType<typeof entriesOf> =>
    entriesOf(camera, ...branches).filter(({ path }) => !isWithin(path, ...paths));
  const unused = valueOf(camera, "save/limit_frames") ? [] : ["save/frames"];
  const format = camera.values.get("save/format");
  return (
    <>
      <section className="status-box" aria-label="Latest recording">
        {camera.recording ? (
          <Progress camera={camera} recording={camera.recording} />
        ) : (
          <p className="hint">Nothing has been recorded since the camera’s service started.</p>
        )}
      </section>
      <Section title="File">
        <ValueForm device={camera} entries={besides([...unused, "save/format"], ...FILE)} />
        {format && <FormatField camera={camera} entry={format} />}
      </Section>
      <ValueSection
        title="More file options"
        folded
        device={camera}
        entries={besides([...FILE, ...ACTIONS], "save", "frame_info")}
      />
      <ValueSection title="Pre-trigger" folded device={camera} entries={entriesOf(camera, "pretrigger")} />
      <ValueSection title="Triggered saving" folded device={camera} entries={entriesOf(camera, "autosave")} />
      <ValueSection title="Snapshots" folded device={camera} entries={besides(ACTIONS, "snapshot")} />
    </>
  );
}
