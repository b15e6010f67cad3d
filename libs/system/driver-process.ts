// A driver's own process, from both sides. Whatever the driver does there, its service goes on.
import { fork, type ChildProcess, type ForkOptions, type SpawnOptions } from "node:child_process";
import { createInterface } from "node:readline";
import { Worker } from "node:worker_threads";
import { log, MAX_TIMER_MS, shorten, waitAtMost, type LabrigError } from "#base";
import { KEYBOARD_SIGNALS, TERMINATION_SIGNALS } from "./endings.js";
import { serveParent, tellParent, WorkerProxy } from "./worker.js";

const MAX_LINES_A_SECOND = 20;
const EXIT_DEADLINE_MS = 1000;

interface DriverEvent {
  fault: string;
}

interface DriverProcessOptions {
  /** Stands before each line that the driver prints. */
  logName: string;
  /** For messages, such as "The stage's driver". */
  title: string;
  /** A sentence that says what follows a crash. */
  afterCrash: string;
  onCrash(error: LabrigError): void;
}

/** Logs what the driver prints, but not so fast that a print in each reading would drown the log. */
export function logOutput(child: ChildProcess, name: string): void {
  let second = 0;
  let lines = 0;
  const onLine = (line: string): void => {
    const now = Math.floor(performance.now() / 1000);
    lines = now === second ? lines + 1 : 1;
    second = now;
    if (lines <= MAX_LINES_A_SECOND) log(`${name}: ${shorten(line)}`);
    if (lines === MAX_LINES_A_SECOND + 1) log(`${name}: (more lines are left out)`);
  };
  for (const input of [child.stdout!, child.stderr!]) createInterface({ input }).on("line", onLine);
}

/** Runs a script that calls `serveAsDriver`. Its caller keeps the deadlines of the calls. */
export class DriverProcess<Api> {
  readonly call: WorkerProxy<Api>["call"];
  private readonly proxy: WorkerProxy<Api, DriverEvent>;
  private readonly exited: Promise<unknown>;

  constructor(script: URL, { logName, title, afterCrash, onCrash }: DriverProcessOptions) {
    const options: ForkOptions & Pick<SpawnOptions, "windowsHide"> = {
      stdio: ["ignore", "pipe", "pipe", "ipc"],
      execArgv: [],
      // A service has no console, so Windows would open a window for its child.
      windowsHide: true,
    };
    const child = fork(script, options);
    this.exited = new Promise((resolve) => child.once("exit", resolve));
    let uncaught: string | undefined;
    logOutput(child, logName);
    this.proxy = new WorkerProxy<Api, DriverEvent>(
      {
        // Without a callback, a message to a process that has just ended would be an error event. Its exit says more.
        post: (call) => void child.send(call, () => undefined),
        listen(onMessage, onEnd) {
          child.on("message", (message) => onMessage(message as never));
          child.on("error", ({ message }) => onEnd(`${title} could not be run: ${message}.`));
          child.on("exit", (code, signal) =>
            onEnd(`${title} crashed (${uncaught ?? signal ?? `exit code ${code}`}). ${afterCrash}`),
          );
        },
        end: () => child.kill("SIGKILL"),
      },
      {
        name: title,
        timeoutMs: MAX_TIMER_MS,
        onEvent({ fault }) {
          uncaught ??= fault;
          child.kill("SIGKILL");
        },
        onCrash,
      },
    );
    this.call = this.proxy.call;
  }

  async kill(): Promise<void> {
    await this.proxy.close();
    await waitAtMost(this.exited, EXIT_DEADLINE_MS);
  }
}

/** A driver that is stuck cannot notice that the service has gone, and would keep its port from the next one. */
const orphanWatch = (graceMs: number): string => `
  const parentPid = process.ppid;
  const end = () => process.kill(process.pid, "SIGKILL");
  setInterval(() => process.ppid === parentPid || setTimeout(end, ${graceMs}), 500);`;

/** In a driver's process. `lastAct` runs if the service is killed, for no longer than `lastActMs`. */
export function serveAsDriver(
  api: object,
  explain: (error: unknown) => LabrigError,
  lastAct: () => Promise<unknown>,
  lastActMs: number,
): void {
  // The service decides when this process ends, since it has to make the device safe first.
  for (const signal of [...KEYBOARD_SIGNALS, ...TERMINATION_SIGNALS]) process.on(signal, () => undefined);
  process.on("disconnect", () => void waitAtMost(lastAct(), lastActMs).then(() => process.exit(0)));
  // Such as an error event that nobody listens to. The service ends this process when it hears of it.
  process.on("uncaughtException", (error) => tellParent({ fault: explain(error).message } satisfies DriverEvent));
  // On Windows, Node's job object ends this process with its parent.
  if (process.platform !== "win32") new Worker(orphanWatch(lastActMs), { eval: true, execArgv: [] }).unref();
  serveParent(api, explain);
}
