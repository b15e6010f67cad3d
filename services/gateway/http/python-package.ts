// Serves the Python package that matches this lab, and a page about it which pip's --find-links can read too.
import type { FastifyReply, FastifyRequest } from "fastify";
import { fileError, LabrigError, quote } from "#base";
import { PROJECT_FOLDER } from "#python";
import { makeWheel, type Wheel } from "./python-wheel.js";

let made: Promise<Wheel> | undefined;

function theWheel(): Promise<Wheel> {
  made ??= makeWheel().catch((error: unknown) => {
    made = undefined;
    throw fileError("read", PROJECT_FOLDER, error);
  });
  return made;
}

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function page({ fileName, requiresPython, dependencies }: Wheel, { protocol, host }: FastifyRequest): string {
  const trust = protocol === "https" ? "--cert lab-ca.pem " : "";
  const url = `${protocol}://${host}/python/${fileName}`;
  const packages = dependencies.map((requirement) => `"${requirement}"`).join(" ");
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta name="color-scheme" content="dark light"><title>labrig for Python</title>
<h1>labrig for Python</h1>
<p><a href="/python/${fileName}">${fileName}</a> matches this lab. It needs Python ${escaped(requiresPython)}.</p>
<pre>pip install ${trust}${escaped(url)}</pre>
${trust && "<p>pip then trusts no other server, so fetch the other packages as below. Or save the wheel from this page, and give pip that file.</p>"}
<p>pip keeps an installed labrig that has the same version number. To replace it, first run <code>pip uninstall labrig</code>.</p>
<h2>Without internet</h2>
<p>The wheel does not hold the packages that it depends on. If this PC lacks them, fetch them on one that has internet
and the same system and version of Python:</p>
<pre>pip download --dest wheels ${escaped(packages)}</pre>
<p>Bring that folder here, and run:</p>
<pre>pip install --no-index --find-links wheels ${trust}${escaped(url)}</pre>
</html>
`;
}

export async function sendPythonPackage(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const wheel = await theWheel();
  const { file } = request.params as { file?: string };
  if (!file) return reply.type("text/html; charset=utf-8").send(page(wheel, request));
  if (file === wheel.fileName) return reply.type("application/zip").send(wheel.bytes);
  throw new LabrigError("not_found", `There is no ${quote(file)}. This lab has /python/${wheel.fileName}.`);
}
