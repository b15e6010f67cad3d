// Serves the built console and manual. It is a handful of files, and @fastify/static would add 40 ms to every start.
import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import type { FastifyInstance, FastifyReply } from "fastify";
import { LabrigError } from "#base";

const FOLDER = new URL("../../../console/", import.meta.url);
const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".png": "image/png",
};

async function send(reply: FastifyReply, file: string, missing: string): Promise<FastifyReply> {
  const content = await readFile(new URL(file, FOLDER)).catch(() => {
    throw new LabrigError("not_found", missing);
  });
  return reply.type(TYPES[extname(file)]!).send(content);
}

export function addConsole(app: FastifyInstance): void {
  app.get("/", (_, reply) => send(reply, "index.html", 'The console has not been built. Run "npm run build".'));
  app.get<{ Params: { file: string } }>("/assets/:file", ({ params: { file } }, reply) => {
    if (!/^[\w-]+\.(js|css|svg)$/.test(file)) return reply.callNotFound();
    // An asset's name has a hash of its content.
    reply.header("cache-control", "max-age=31536000, immutable");
    return send(reply, `assets/${file}`, "The console has no such file. Reload the page.");
  });
  for (const route of ["/manual", "/manual/"])
    app.get(route, (_, reply) => reply.redirect(route.endsWith("/") ? "index.html" : "manual/index.html"));
  app.get<{ Params: { file: string } }>("/manual/:file", ({ params: { file } }, reply) => {
    if (!/^[\w-]+\.(html|css|svg|png)$/.test(file)) return reply.callNotFound();
    return send(reply, `manual/${file}`, "The manual has no such page. /manual lists them.");
  });
}
