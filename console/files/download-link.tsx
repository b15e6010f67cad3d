import type { ReactNode } from "react";
import { baseName, bytes } from "../controls/format.js";
import { Icon } from "../controls/icon.js";
import { named, type Address } from "../lab/device.js";
import { apiUrl } from "../lab/gateway.js";

interface LinkProps {
  device: Address;
  path: string;
  /** In place of the file's name. */
  caption?: string;
  sizeBytes?: number;
}

export function DownloadLink({ device, path, caption = baseName(path), sizeBytes }: LinkProps): ReactNode {
  return (
    <a
      className="button download"
      download
      href={apiUrl("download", { ...named(device), path })}
      aria-label={`Download ${baseName(path)}`}
      title={baseName(path)}
    >
      <Icon name="download" />
      <span>{caption}</span>
      {sizeBytes !== undefined && <small>{bytes(sizeBytes)}</small>}
    </a>
  );
}

/** For a scan with all its parts, or for an OME-Zarr. */
export function ZipLink({ device, path }: Pick<LinkProps, "device" | "path">): ReactNode {
  const name = baseName(path).replace(/\.(csv|scan\.json|ome\.zarr)$/, ".zip");
  return (
    <a
      className="button download"
      download
      href={apiUrl("download.zip", { ...named(device), path })}
      aria-label={`Download ${name}`}
      title={name}
    >
      <Icon name="download" />
      <span>All, as ZIP</span>
    </a>
  );
}
