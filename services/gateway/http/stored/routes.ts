// What the console's viewer fetches: pictures of stored frames, and whole scans.
import { Readable } from "node:stream";
import type { FastifyReply } from "fastify";
import { LabrigError, quote } from "#base";
import { checkKind, INDEX_NAMES, listFolder, readPieces, stub, type Bus, type Stub } from "#bus";
import { decode, FileService, ViewingService, type FileEntry } from "#contract";
import { sendAttachment } from "../download.js";
import type { StoredPart } from "../messages.js";
import { encodeJson, parseJson, queryOf } from "../requests.js";
import { baseName, partsOf, stemOf } from "./parts.js";
import { zip, type ZipEntry } from "./zip.js";

export { partsOf };

/** `request` is that of ReadPicture, as JSON. The answer is the whole picture, without Base64. */
export async function sendPicture(bus: Bus, query: unknown, reply: FastifyReply): Promise<unknown> {
  const method = ViewingService.method.readPicture;
  const { kind, device, ...request } = decode(
    method.input,
    encodeJson(method, parseJson(queryOf(query, ["request"]).request)),
  );
  const viewing = stub(bus.commands, ViewingService, await bus.directory.resolve(checkKind(kind || "camera"), device));
  const { data: first, sizeBytes, pictureId } = await viewing.readPicture({ ...request, pictureId: "" });
  const pieces = [first];
  for (let offsetBytes = first.length; offsetBytes < sizeBytes; offsetBytes += first.length)
    pieces.push((await viewing.readPicture({ pictureId, offsetBytes })).data);
  return reply.type("application/octet-stream").send(Buffer.concat(pieces));
}

async function* entriesIn(
  files: Stub<typeof FileService>,
  path: string,
  prefix: string,
  depth = 0,
): AsyncGenerator<ZipEntry> {
  async function* add({ name, isFolder, modifiedAtS }: FileEntry): AsyncGenerator<ZipEntry> {
    // The other PC chooses the names, and must not choose where they are unpacked.
    if (/[\\/]|^\.{0,2}$/.test(name)) throw new LabrigError("file_error", `${quote(name)} cannot be a name in a ZIP.`);
    if (isFolder) yield* entriesIn(files, `${path}/${name}`, `${prefix}/${name}`, depth + 1);
    else yield { name: `${prefix}/${name}`, modifiedAtS, content: readPieces(files, `${path}/${name}`) };
  }
  let entries = await listFolder(files, path, depth);
  const indexes = INDEX_NAMES.flatMap((name) => entries.filter((entry) => entry.name === name));
  for (const entry of indexes) yield* add(entry);
  if (indexes.length > 0) entries = await listFolder(files, path, depth);
  for (const entry of entries) if (!indexes.some(({ name }) => name === entry.name)) yield* add(entry);
}

/** A failure on the way breaks the connection before the ZIP's list, so it cannot pass for success. */
export async function sendZip(bus: Bus, query: unknown, reply: FastifyReply): Promise<unknown> {
  const parts: (StoredPart & { files: Stub<typeof FileService> })[] = [];
  for (const part of await partsOf(bus, query)) {
    const files = stub(bus.commands, FileService, await bus.directory.resolve(checkKind(part.kind), part.device));
    // What is gone, or on a PC that is off, fails now and with a message.
    await (part.isFolder ? files.listFiles({ path: part.path }) : files.readFile({ path: part.path }));
    parts.push({ ...part, files });
  }
  async function* entries(): AsyncGenerator<ZipEntry> {
    for (const { files, path, isFolder } of parts) {
      if (isFolder) yield* entriesIn(files, path, baseName(path));
      else yield { name: baseName(path), modifiedAtS: Date.now() / 1000, content: readPieces(files, path) };
    }
  }
  const name = `${stemOf(baseName(queryOf(query, ["kind", "device", "path"]).path))}.zip`;
  return sendAttachment(reply.type("application/zip"), name, Readable.from(zip(entries()), { objectMode: false }));
}
