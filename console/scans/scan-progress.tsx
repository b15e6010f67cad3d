import type { ReactNode } from "react";
import type { ScanStatus } from "#contract";
import { Button } from "../controls/button.js";
import { caption, count, duration, moment } from "../controls/format.js";
import { Badge, Facts, Meter, Problem, type Tone } from "../controls/parts.js";
import { viewAddress } from "../data/address.js";
import { DownloadLink } from "../files/download-link.js";
import { api } from "../lab/api.js";
import type { Device } from "../lab/device.js";

const TONES: Partial<Record<ScanStatus["state"], Tone>> = { running: "busy", paused: "warn", complete: "good" };

interface ProgressProps {
  service: Device;
  scan: ScanStatus;
  /** Chooses among the scans. */
  picker: ReactNode;
  onChanged: () => void;
}

export function ScanProgress({ service, scan, picker, onChanged }: ProgressProps): ReactNode {
  const { name, state, done, points, images } = scan;
  const tone = TONES[state] ?? "bad";
  const isRunning = state === "running";
  const act = (call: "pauseScan" | "resumeScan" | "abortScan") => () => api.scan[call]({ name }).finally(onChanged);
  return (
    <section className="card card-body" aria-label="Scan">
      <div className="row">
        {picker}
        {service.online ? <Badge tone={tone}>{caption(state)}</Badge> : <Badge tone="idle">Unknown</Badge>}
        <span className="spacer" />
        {images.length > 0 && scan.files[0] && (
          <a className="button primary" href={viewAddress({ device: service, path: scan.files[0] })}>
            View the images
          </a>
        )}
        {isRunning && (
          <>
            <Button icon="pause" onPress={act("pauseScan")}>
              Pause
            </Button>
            <Button icon="stop" onPress={act("abortScan")}>
              Abort
            </Button>
          </>
        )}
        {!isRunning && state !== "complete" && (
          <Button key="resume" icon="play" onPress={act("resumeScan")}>
            Resume
          </Button>
        )}
      </div>
      <Meter label="Points done" share={done / points} tone={tone} />
      <div className="row">
        <Facts
          facts={{
            Points: `${count(done)} of ${count(points)}`,
            Started: moment(scan.startedAtS),
            Left: isRunning && duration(scan.remainingS),
          }}
        />
        <span className="spacer" />
        {scan.files.map((path) => (
          <DownloadLink key={path} device={service} path={path} caption={path.split(".").at(-1)} />
        ))}
      </div>
      {scan.waiting && <p className="hint">{scan.waiting}</p>}
      <Problem>{scan.error}</Problem>
      <Problem tone="warn">{scan.warnings.join(" ")}</Problem>
      {images.map(({ camera, path }) => (
        <p key={camera} className="hint file-name" title={path}>
          Images, on the PC of camera {camera}: {path}
        </p>
      ))}
    </section>
  );
}
