// The viewer's address, so that it can be linked to and kept as a bookmark.
const VIEW = "#/recordings/view?";

export interface Viewed {
  /** The camera or scan service on whose PC the file is. */
  device: { kind: string; name: string };
  /** A recording's file or folder, or a scan's table, record or images. */
  path: string;
}

export function viewAddress({ device, path }: Viewed): string {
  return VIEW + new URLSearchParams({ kind: device.kind, device: device.name, path }).toString();
}

export function viewedAt(hash: string): Viewed | undefined {
  if (!hash.startsWith(VIEW)) return undefined;
  const query = new URLSearchParams(hash.slice(VIEW.length));
  return {
    device: { kind: query.get("kind") ?? "camera", name: query.get("device") ?? "" },
    path: query.get("path") ?? "",
  };
}
