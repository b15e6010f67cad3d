// A scan's table is on the PC of the scan service, and its images are on those of its cameras.
import { answerIsOptional, LabrigError, quote } from "#base";
import { checkKind, SCAN_SERVICE, stub, type Address, type Bus } from "#bus";
import { FileService, ScanService } from "#contract";
import type { StoredPart } from "../messages.js";
import { queryOf } from "../requests.js";

const ENDINGS = [".csv", ".scan.json", ".arrow", ".ome.zarr"];

const slashed = (path: string): string => path.replaceAll("\\", "/").replace(/\/+$/, "");
export const baseName = (path: string): string => slashed(path).split("/").at(-1)!;

export function stemOf(path: string): string {
  const ending = ENDINGS.find((each) => path.endsWith(each)) ?? "";
  return path.slice(0, path.length - ending.length);
}

const partAt = ({ kind, name }: Address, path: string, isFolder: boolean): StoredPart => ({
  kind,
  device: name,
  path,
  isFolder,
});

/** Undefined if the scan service does not know the file, as with a scan that was copied here. */
async function partsOfKnownScan(bus: Bus, path: string, dataDir: string): Promise<StoredPart[] | undefined> {
  const name = stemOf(path).slice(dataDir.length + 1);
  // The images of a further camera are NAME.CAMERA.ome.zarr.
  for (const each of new Set([name, name.replace(/\.[^./]*$/, "")])) {
    const answer = await stub(bus.commands, ScanService, SCAN_SERVICE).getScan({ name: each }).catch(answerIsOptional);
    const scan = answer?.scan;
    if (!scan) continue;
    // The Arrow file is written at the end.
    const written = scan.files.slice(0, scan.state === "running" || scan.state === "interrupted" ? 2 : undefined);
    const parts = [
      ...written.map((file) => partAt(SCAN_SERVICE, file, false)),
      ...scan.images.map(({ camera, path: folder }) => partAt({ kind: "camera", name: camera }, folder, true)),
    ];
    if (parts.some((part) => slashed(part.path) === path)) return parts;
  }
  return undefined;
}

/** All that belongs with a scan's table or with an OME-Zarr. The table comes first, so each of its rows has its frames. */
export async function partsOf(bus: Bus, query: unknown): Promise<StoredPart[]> {
  const { kind, device, path: given } = queryOf(query, ["kind", "device", "path"]);
  const name = baseName(given);
  const stem = stemOf(name);
  if (stem === name) throw new LabrigError("invalid_argument", `${quote(given)} is no scan's table, and no OME-Zarr.`);
  const address = await bus.directory.resolve(checkKind(kind || "camera"), device);
  const files = stub(bus.commands, FileService, address);
  // All names that begin with the stem come right after it.
  const page = await files.listFiles({ path: slashed(given).slice(0, -name.length), after: stem });
  const folder = slashed(page.path);
  const dataDir = slashed(page.roots[0]!);
  const known = folder.startsWith(dataDir) && (await partsOfKnownScan(bus, `${folder}/${name}`, dataDir));
  if (known) return known;
  const wanted = [...ENDINGS, "_settings.dat", "_frameinfo.dat", "_frametimes.dat", "_eventlog.dat"].map(
    (ending) => stem + ending,
  );
  const entries = [...page.entries];
  for (let { more } = page; more && entries.at(-1)!.name.startsWith(stem);) {
    const next = await files.listFiles({ path: page.path, after: entries.at(-1)!.name });
    entries.push(...next.entries);
    more = next.more;
  }
  const found = wanted.flatMap((each) => entries.filter((entry) => entry.name === each));
  if (!found.some((entry) => entry.name === name))
    throw new LabrigError("not_found", `${folder} has no ${quote(name)}.`);
  return found.map((entry) => partAt(address, `${folder}/${entry.name}`, entry.isFolder));
}
