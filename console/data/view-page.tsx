import { useState, type ReactNode } from "react";
import type { StoredPart } from "../../services/gateway/http/messages.js";
import { VerdictBadge } from "../camera/verdict.js";
import { Select } from "../controls/choices.js";
import { baseName } from "../controls/format.js";
import { Icon } from "../controls/icon.js";
import { Badge, Empty, Problem } from "../controls/parts.js";
import { DownloadLink, ZipLink } from "../files/download-link.js";
import { ScanStateBadge } from "../files/scan-state.js";
import { api } from "../lab/api.js";
import { usePolled } from "../lab/use-polled.js";
import type { Viewed } from "./address.js";
import { fetchParts, isScanOrStore } from "./fetching.js";
import { StoredViewer } from "./stored-viewer.js";
import "../styles/stored.css";

const PARTS_EVERY_MS = 10_000;
const GROWING_EVERY_MS = 700;
const FINISHED_EVERY_MS = 5000;
const ENDED = ["complete", "gaps", "error", "interrupted", "aborted", "failed"];

function Images({
  images,
  table,
  heading,
}: {
  images: StoredPart;
  table?: StoredPart;
  heading: (badge: ReactNode) => ReactNode;
}): ReactNode {
  const { kind, device, path } = images;
  const [isGrowing, setGrowing] = useState(true);
  const describe = async () => {
    const description = await api.viewing.describeStored({ kind, device, path });
    const { state, isCounting } = description;
    setGrowing(isCounting || (state !== "" && !ENDED.includes(state)));
    return { description, revision: performance.now() };
  };
  const { data, error } = usePolled(path, describe, isGrowing ? GROWING_EVERY_MS : FINISHED_EVERY_MS);
  const { state, isScan, isCounting, warnings = [], channels = [] } = data?.description ?? {};
  const badge = (
    <>
      {state && (isScan ? <ScanStateBadge state={state} /> : <VerdictBadge verdict={state} />)}
      {isCounting && <Badge tone="busy">Counting the frames</Badge>}
    </>
  );
  return (
    <>
      {heading(badge)}
      <Problem tone="warn">{data && [error ?? "", ...warnings].join(" ").trim()}</Problem>
      {data ? (
        <StoredViewer key={channels.length} images={images} table={table} {...data} />
      ) : (
        <Empty icon="folder" title={error ? "Nothing to show yet" : "Opening…"}>
          {error ?? `Waiting for ${kind === "scan" ? "the scan service" : `the camera ${device}`}.`}
        </Empty>
      )}
    </>
  );
}

export default function ViewPage({ viewed }: { viewed: Viewed }): ReactNode {
  const { device, path } = viewed;
  const { data: parts, error } = usePolled(path, () => fetchParts(viewed), PARTS_EVERY_MS);
  const [chosenPath, choose] = useState(path);
  const stores = parts?.filter(({ isFolder }) => isFolder || !isScanOrStore(path)) ?? [];
  const images = stores.find((each) => baseName(each.path) === baseName(chosenPath)) ?? stores[0];
  const table = parts?.find((each) => each.path.endsWith(".csv"));
  const waiting = error ? "It cannot be opened" : "Opening…";
  const heading = (badge: ReactNode): ReactNode => (
    <header className="row">
      <a className="button" href="#/recordings">
        <Icon name="left" />
        All recordings
      </a>
      <h1 title={path}>{baseName(path).replace(/\.(csv|scan\.json|ome\.zarr)$/, "")}</h1>
      {badge}
      <span className="spacer" />
      {stores.length > 1 && (
        <Select
          label="Camera"
          value={images!.path}
          choices={stores.map((each) => each.path)}
          captionOf={(choice) => stores.find((each) => each.path === choice)!.device}
          onChange={choose}
        />
      )}
      {isScanOrStore(path) ? <ZipLink device={device} path={path} /> : <DownloadLink device={device} path={path} />}
    </header>
  );
  return (
    <div className="stored">
      {images ? (
        <Images key={images.path} images={images} table={table} heading={heading} />
      ) : (
        <>
          {heading(undefined)}
          <Empty icon="folder" title={parts ? "It has no images" : waiting}>
            {parts ? "A scan has images if its plan names a camera, and saves them." : error}
          </Empty>
        </>
      )}
    </div>
  );
}
