import { Readable } from "node:stream";
import type { FastifyReply } from "fastify";
import { LabrigError } from "#base";
import { checkKind, stub, type Bus } from "#bus";
import { FileService } from "#contract";
import { queryOf } from "./requests.js";

/** A client that takes nothing for this long is cut off. */
const STALL_DEADLINE_MS = 10 * 60_000;

/**
 * Passes on a file from the PC of its device, one piece at a time. A file that grows is sent up to the size that it
 * had at first. A failure on the way breaks the connection short of Content-Length, so it cannot pass for success.
 */
export async function sendDownload(bus: Bus, query: unknown, reply: FastifyReply): Promise<unknown> {
  const { kind, device, path } = queryOf(query, ["kind", "device", "path"]);
  const files = stub(bus.commands, FileService, await bus.directory.resolve(checkKind(kind || "camera"), device));
  const { data: first, sizeBytes } = await files.readFile({ path });
  async function* pieces(): AsyncGenerator<Uint8Array> {
    for (let offsetBytes = 0; offsetBytes < sizeBytes;) {
      const data = offsetBytes === 0 ? first : (await files.readFile({ path, offsetBytes })).data;
      if (data.length === 0) throw new LabrigError("file_error", `${path} shrank while it was being sent.`);
      yield data.subarray(0, sizeBytes - offsetBytes);
      offsetBytes += data.length;
    }
  }
  reply.type("application/octet-stream").header("content-length", sizeBytes);
  return sendAttachment(reply, path.split(/[/\\]/).at(-1)!, Readable.from(pieces(), { objectMode: false }));
}

export function sendAttachment(reply: FastifyReply, name: string, content: Readable): FastifyReply {
  const encoded = [...Buffer.from(name)].map((byte) =>
    String.fromCharCode(byte).replace(/[^\w.-]/, `%${byte.toString(16).padStart(2, "0")}`),
  );
  reply.raw.setTimeout(STALL_DEADLINE_MS, () => reply.raw.destroy());
  return reply.header("content-disposition", `attachment; filename*=UTF-8''${encoded.join("")}`).send(content);
}
