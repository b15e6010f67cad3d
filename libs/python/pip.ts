// Runs pip, and puts its failures into plain words.
import { LabrigError } from "#base";
import type { Interpreter } from "./interpreter.js";
import { causeIn, run } from "./run.js";

const PIP_DEADLINE_MS = 30 * 60_000;
/** By its own defaults, pip takes minutes to give up on a network that drops its packets. */
const PIP_INSTALL = ["-m", "pip", "install", "--disable-pip-version-check", "--no-input", "--retries", "2"];

const OFFLINE =
  "Without internet, bring the packages' wheels in a folder, and run: labrig python install --from FOLDER";
const CAUSES: [sign: RegExp, cause: string][] = [
  [/No space left|Errno 28|WinError 112/, "The disk is full."],
  [
    /externally-managed-environment|No module named pip/,
    "pip cannot install into this Python. Use its own package manager, or unset LABRIG_PYTHON.",
  ],
  [/WinError (5|32)\b/, "Its files are in use. Stop the lab, and try again."],
  [/ProxyError|Tunnel connection failed/, `The proxy did not let pip through. Check HTTPS_PROXY. ${OFFLINE}`],
  [
    /CERTIFICATE_VERIFY_FAILED/,
    "pip does not trust the server's certificate. If your network inspects traffic, set PIP_CERT to its certificate's file.",
  ],
  [
    /NewConnectionError|ConnectTimeoutError|ReadTimeoutError|NameResolutionError|connection broken by/,
    `pip could not reach the package index. Behind a proxy, set HTTPS_PROXY. ${OFFLINE}`,
  ],
];

export function explainPipFailure(output: string, pythonVersion: string): string {
  const known = CAUSES.find(([sign]) => sign.test(output));
  if (known) return known[1];
  const absent = /No matching distribution found for (.+)/.exec(output)?.[1]?.trim();
  if (absent) return `pip found no ${absent} for Python ${pythonVersion} on this kind of PC.`;
  return `pip said: ${
    output
      .match(/^ERROR: .*/gim)
      ?.at(-1)
      ?.trim() ?? causeIn(output)
  }`;
}

export interface PipOptions {
  env: NodeJS.ProcessEnv;
  /** Further arguments for `pip install`. */
  flags: string[];
  /** For labrig's own environment, which must not lean on PYTHONPATH or on the user's own packages. */
  isolated: boolean;
  onOutput?: (text: string) => void;
}

export async function pipInstall(python: Interpreter, requirements: string[], options: PipOptions): Promise<void> {
  const pythonFlags = [...(options.isolated ? ["-I"] : []), "-u", "-X", "utf8"];
  const args = [...pythonFlags, ...PIP_INSTALL, ...options.flags, "--", ...requirements];
  // A pip.ini that asks for installs into the user's folder would fail in a virtual environment.
  const env = options.isolated ? { ...options.env, PIP_USER: "0" } : options.env;
  const { ok, output } = await run(python.executable, args, { ...options, env, timeoutMs: PIP_DEADLINE_MS });
  if (ok) return;
  const cause = explainPipFailure(output, python.version);
  throw new LabrigError("not_ready", `Cannot install ${requirements.join(", ")}. ${cause}`);
}
