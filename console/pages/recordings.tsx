import { Activity, lazy, Suspense, useState, type ReactNode } from "react";
import type { FileEntry } from "#contract";
import { VerdictBadge } from "../camera/verdict.js";
import { Button } from "../controls/button.js";
import { Select } from "../controls/choices.js";
import { caption, count, moment } from "../controls/format.js";
import { Icon } from "../controls/icon.js";
import { Empty, Headings, Problem } from "../controls/parts.js";
import { viewAddress, viewedAt } from "../data/address.js";
import { DownloadLink, ZipLink } from "../files/download-link.js";
import { ScanStateBadge } from "../files/scan-state.js";
import { MAX_ENTRIES, readFolder, readScanState, readVerdict, viewableIn, type Group } from "../files/listing.js";
import { keyOf, type Device } from "../lab/device.js";
import { useLab } from "../lab/state.js";
import { useHash } from "../lab/use-hash.js";
import { usePolled } from "../lab/use-polled.js";
import { DeviceNotice } from "../shell/device-state.js";

const ViewPage = lazy(() => import("../data/view-page.js"));

const READ_EVERY_MS = 3000;
const HOUR_MS = 3_600_000;
const ROWS_AT_FIRST = 50;
const FILES_AT_FIRST = 6;

interface RowProps {
  device: Device;
  folder: string;
}

function Verdict({ device, folder, file }: RowProps & { file: FileEntry }): ReactNode {
  const path = `${folder}/${file.name}`;
  const isScan = path.endsWith(".scan.json");
  const read = (): Promise<string> =>
    isScan ? readScanState(device, path, file.sizeBytes) : readVerdict(device, path);
  const { data } = usePolled(path, read, HOUR_MS, `${file.modifiedAtS} ${device.online}`);
  return (
    data && (
      <span title={`According to ${file.name}`}>
        {isScan ? <ScanStateBadge state={data} /> : <VerdictBadge verdict={data} />}
      </span>
    )
  );
}

function Row({
  device,
  folder,
  group,
  onOpen,
}: RowProps & { group: Group; onOpen: (path: string) => void }): ReactNode {
  const { stem, isFolder, modifiedAtS } = group;
  const files = group.files.filter((file) => !file.isFolder);
  const viewable = viewableIn(group);
  const zipped = viewable.find((name) => /\.(csv|ome\.zarr)$/.test(name));
  const [shown, setShown] = useState(FILES_AT_FIRST);
  const link = ({ name, sizeBytes }: FileEntry): ReactNode => (
    <DownloadLink
      key={name}
      device={device}
      sizeBytes={sizeBytes}
      path={`${folder}/${name}`}
      caption={name.slice(stem.length).replace(/^[._]|\.dat$/g, "") || name}
    />
  );
  return (
    <tr>
      <th scope="row">
        {isFolder ? (
          <button type="button" className="device-name link" onClick={() => onOpen(`${folder}/${stem}`)}>
            <Icon name="folder" />
            {stem}
          </button>
        ) : (
          stem
        )}
      </th>
      <td>
        {files
          .filter(({ name }) => name.endsWith("_settings.dat") || name.endsWith(".scan.json"))
          .map((file) => (
            <Verdict key={file.name} device={device} folder={folder} file={file} />
          ))}
      </td>
      <td className="hint">{moment(modifiedAtS)}</td>
      <td>
        <div className="row">
          {viewable.map((name) => (
            <a
              key={name}
              className="button primary"
              href={viewAddress({ device, path: `${folder}/${name}` })}
              aria-label={`View ${name}`}
            >
              {viewable.length > 1 ? `View ${name.split(".").at(-1)}` : "View"}
            </a>
          ))}
          {zipped && <ZipLink device={device} path={`${folder}/${zipped}`} />}
          {files.slice(0, shown).map(link)}
          {files.length > shown && (
            <Button tone="quiet" onPress={() => setShown(Infinity)}>{`${count(files.length - shown)} more`}</Button>
          )}
        </div>
      </td>
    </tr>
  );
}

function Folder({ device }: { device: Device }): ReactNode {
  /** A root, and the folders opened from it. The data folder is the empty path. */
  const [trail, setTrail] = useState([""]);
  const [rows, setRows] = useState(ROWS_AT_FIRST);
  const path = trail.at(-1)!;
  const { data, error } = usePolled(
    path,
    () => readFolder(device, path),
    READ_EVERY_MS,
    `${device.online} ${device.recording?.state}`,
  );
  const { groups = [], roots = [] } = data ?? {};
  return (
    <div className="card">
      <header>
        <Button icon="left" label="Back" disabled={trail.length === 1} onPress={() => setTrail(trail.slice(0, -1))} />
        <span className="file-name">{data?.path ?? path}</span>
        {roots.length > 1 && (
          <Select
            label="Save root"
            value={trail[0] || roots[0]!}
            choices={roots}
            onChange={(root) => setTrail([root])}
          />
        )}
      </header>
      <Problem>{error}</Problem>
      <Problem tone="warn">
        {data?.isCut && `This folder has over ${count(MAX_ENTRIES)} entries. Only the first by name are listed.`}
      </Problem>
      {data && groups.length === 0 && (
        <Empty icon="folder" title="Nothing here yet">
          Recordings, snapshots and scans appear here as they are saved.
        </Empty>
      )}
      {groups.length > 0 && (
        <table className="recordings">
          <Headings names={["Name", "Outcome", "Changed", "Files"]} />
          <tbody>
            {groups.slice(0, rows).map((group) => (
              <Row
                key={`${path} ${group.stem} ${group.isFolder}`}
                device={device}
                group={group}
                folder={data!.path}
                onOpen={(next) => setTrail([...trail, next])}
              />
            ))}
          </tbody>
        </table>
      )}
      {groups.length > rows && (
        <div className="card-body">
          <Button onPress={() => setRows(rows + ROWS_AT_FIRST)}>Show older ones</Button>
        </div>
      )}
    </div>
  );
}

function ListPage(): ReactNode {
  const devices = useLab().devices.filter(({ kind }) => kind === "camera" || kind === "scan");
  const [key, choose] = useState("");
  const device = devices.find((each) => keyOf(each) === key) ?? devices[0];
  if (!device) return <Empty icon="folder" title="No device here saves files" />;
  const captions = new Map(
    devices.map((each) => [
      keyOf(each),
      `${each.kind === "scan" ? "Scans" : `${caption(each.kind)} ${each.name}`}, on ${each.host}`,
    ]),
  );
  return (
    <div className="page">
      <header className="row">
        <h1>Recordings</h1>
        <Select
          label="Saved by"
          value={keyOf(device)}
          choices={[...captions.keys()]}
          captionOf={(each) => captions.get(each)!}
          onChange={choose}
        />
      </header>
      <DeviceNotice device={device} />
      <Folder key={keyOf(device)} device={device} />
    </div>
  );
}

export function RecordingsPage(): ReactNode {
  const hash = useHash();
  const viewed = viewedAt(hash);
  return (
    <>
      {/* The list stays, so that the way back leads to the folder that was open. */}
      <Activity mode={viewed ? "hidden" : "visible"}>
        <ListPage />
      </Activity>
      <Suspense>{viewed && <ViewPage key={hash} viewed={viewed} />}</Suspense>
    </>
  );
}
