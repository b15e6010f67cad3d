import { fork, type ForkOptions, type SpawnOptions } from "node:child_process";
import { dirname } from "node:path";
import { withDeadline, type LabrigError } from "#base";
import { WorkerProxy, type Channel } from "#system";
import type { Bundle } from "./bundle.js";
import type { Declared } from "./declarations.js";
import { LOAD_DEADLINE_MS } from "./guard.js";
import type { HostApi } from "./main.js";
import type { FormChange } from "./plugin-host.js";
import { followProcess } from "./process-output.js";

export type Host = WorkerProxy<HostApi, FormChange>;

const SCRIPT = new URL("./main.js", import.meta.url);
/** A plugin's button may record for hours. Code that is stuck is the watchdog's business. */
const CALL_DEADLINE_MS = 24 * 3600_000;

/** Users' code gets a process, since a thread that runs out of memory, or a package that crashes, can end the whole service. */
export function processFor(file: string, script = SCRIPT): Channel {
  const options: ForkOptions & Pick<SpawnOptions, "windowsHide"> = {
    cwd: dirname(file),
    serialization: "advanced",
    stdio: ["ignore", "pipe", "pipe", "ipc"],
    execArgv: [],
    // A service has no console, so Windows would open a window for its child.
    windowsHide: true,
  };
  const child = fork(script, options);
  // What follows such a line is V8's own stack, which means nothing to the user.
  const onProcessEnd = followProcess(child, file, [child.stdout!, child.stderr!], (line) =>
    /^<--- Last few GCs|^# Fatal|^FATAL ERROR/.test(line) ? "it ran out of memory." : undefined,
  );
  return {
    post: (message) => void child.send(message, () => undefined),
    listen(onMessage, onEnd) {
      child.on("message", (message) => onMessage(message as never));
      onProcessEnd(onEnd);
    },
    end: () => child.kill("SIGKILL"),
  };
}

/** Starts a process for a user's bundle. With no bundle, it starts a thread for a built-in filter. */
export function startHost(
  bundle: Bundle | undefined,
  onCrash: (error: LabrigError) => void,
  onEvent?: (change: FormChange) => void,
): Host {
  const target = bundle ? (bundle.startProcess?.() ?? processFor(bundle.file)) : SCRIPT;
  return new WorkerProxy(target, {
    name: bundle?.file ?? "The filter",
    timeoutMs: CALL_DEADLINE_MS,
    onCrash,
    onEvent,
  });
}

/** Fails if loading takes too long, as it does when a file awaits something that never comes. */
export function whenLoaded<T>(bundle: Bundle | undefined, loading: Promise<T>): Promise<T> {
  return withDeadline(
    loading,
    LOAD_DEADLINE_MS,
    `${bundle?.file ?? "The filter"}: it had not finished loading after ${LOAD_DEADLINE_MS / 1000} s.`,
  );
}

/**
 * Bundles a user's file, and runs it apart to learn what it declares. `inputs` gets the files that it is made of. With
 * `mayDefer`, a Python file whose packages are slow to install fails with `busy`, and is to be examined again later.
 */
export async function examine(
  file: string,
  inputs = new Set<string>(),
  { mayDefer = false } = {},
): Promise<{ bundle: Bundle; declared: Declared }> {
  if (/\.py$/i.test(file)) return (await import("./python/examine.js")).examinePython(file, inputs, mayDefer);
  const { bundleFile } = await import("./bundle.js");
  const bundle = await bundleFile(file, inputs);
  const host = startHost(bundle, () => undefined);
  try {
    return { bundle, declared: await whenLoaded(bundle, host.call.describe(bundle)) };
  } finally {
    await host.close();
  }
}
