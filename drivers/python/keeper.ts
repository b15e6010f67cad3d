// Keeps one Python host running. If another launcher on this PC runs it already, this one stands by.
import { spawn, type ChildProcess } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { totalmem } from "node:os";
import { createInterface } from "node:readline";
import { fileError, log, messageOf, MiB, reportedElsewhere, shorten, Signal, waitAtMost } from "#base";
import type { PythonClass } from "#devices/manifest";
import { findPython, type Python } from "#python";
import { logOutput, removeIfPossible } from "#system";
import { HostFiles, type Ending } from "./host-files.js";
import { endingOf, EXIT_ANOTHER_RUNS, type Exit } from "./last-words.js";

const RETRY_MS = { first: 100, longest: 5000, standingBy: 500, withoutPython: 30_000 };
/** A host that lived this long was no victim of its own start. */
const STEADY_MS = 10_000;
/** For a class with `retriesS`: this many hosts in a row may crash so soon after their start. */
const EARLY_CRASHES = { most: 5, withinMs: 300_000 };
/** A host that takes longer to end still serves another launcher, or is closing its devices. It ends by itself. */
const STOP_WAIT_MS = 3000;
/** For the last output, whose pipe a driver's own child process may hold open. */
const OUTPUT_WAIT_MS = 100;
const KEPT_LINES = 10;
const DEFAULT_MEMORY_MB = Math.min(4096, Math.floor(totalmem() / MiB / 2));

export class HostKeeper {
  private readonly files: HostFiles;
  private readonly title: string;
  private readonly changed = new Signal();
  private child?: ChildProcess;
  private python?: Python;
  private isStopping = false;
  /** Whether the devices may have been open before, in this lab. */
  private isReopening = false;
  private lastReason = "";
  /** How many hosts in a row have ended because their class could not be opened. */
  private failedOpenings = 0;
  private earlyCrashes = 0;

  constructor(
    private readonly name: string,
    private readonly source: PythonClass,
    folder: string,
  ) {
    this.files = new HostFiles(folder);
    this.title = source.group ? `The Python process of "${name}"` : `The Python driver ${source.class}`;
  }

  get pid(): number | undefined {
    return this.child?.pid;
  }

  /** Resolves once Python and its packages are there, or known not to be, which leaves the devices offline. */
  async start(): Promise<void> {
    const { files } = this;
    try {
      mkdirSync(files.folder, { recursive: true, mode: 0o700 });
    } catch (error) {
      throw fileError("make the folder", files.folder, error);
    }
    removeIfPossible(files.ending.path);
    await this.findPython();
    void this.keepRunning();
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    this.changed.notify();
    const { child } = this;
    if (!child) return;
    child.stdin!.destroy();
    if (await this.changed.until(() => !this.child, STOP_WAIT_MS)) return;
    child.stdout!.destroy();
    child.stderr!.destroy();
    child.unref();
  }

  private async findPython(): Promise<void> {
    try {
      this.python = await findPython({ requirements: this.source.packages, pinned: this.source.pinned });
    } catch (error) {
      this.note({ reason: messageOf(error), isCrash: false });
    }
  }

  private async keepRunning(): Promise<void> {
    let waitMs = RETRY_MS.first;
    while (!this.isStopping) {
      if (!this.python) {
        if (!(await this.pause(RETRY_MS.withoutPython))) await this.findPython();
        continue;
      }
      const startedAtMs = performance.now();
      await this.runOnce(this.python).catch((error: unknown) => log(messageOf(error)));
      const { retriesS } = this.source;
      if (retriesS && this.failedOpenings > 0) {
        const retryS = retriesS[this.failedOpenings - 1];
        if (retryS === undefined) return this.giveUp(this.failedOpenings);
        await this.pause(1000 * retryS);
        continue;
      }
      const livedMs = performance.now() - startedAtMs;
      if (livedMs > EARLY_CRASHES.withinMs) this.earlyCrashes = 0;
      if (retriesS && this.earlyCrashes >= EARLY_CRASHES.most) return this.giveUp(this.earlyCrashes);
      if (livedMs > STEADY_MS) {
        waitMs = RETRY_MS.first;
        this.lastReason = "";
      }
      await this.pause(waitMs);
      waitMs = Math.min(waitMs * 2, RETRY_MS.longest);
    }
  }

  private giveUp(tries: number): void {
    const remedy = `labrig has tried ${tries} times, and tries no more. Mend the cause, and start labrig again.`;
    this.note({ ...this.files.ending.read(), reason: `${this.lastReason}\n${remedy}`, isCrash: false });
  }

  /** Returns whether the keeper is stopping. */
  private pause(waitMs: number): Promise<boolean> {
    return this.changed.until(() => this.isStopping, waitMs);
  }

  private async runOnce(python: Python): Promise<void> {
    const { files } = this;
    const earlier = files.address.read();
    const exit = await this.run(python);
    if (exit.code === EXIT_ANOTHER_RUNS) return this.standBy();
    const address = files.address.read();
    const hasListened = address?.token !== earlier?.token;
    const ending = endingOf(this.title, { ...exit, report: hasListened ? this.readReport() : "" });
    this.failedOpenings = ending.isCrash ? 0 : this.failedOpenings + 1;
    if (ending.isCrash && !this.isStopping) this.earlyCrashes++;
    this.isReopening ||= hasListened && ending.isCrash;
    if (!this.isStopping || exit.code !== 0) this.note({ ...ending, pid: hasListened ? address?.pid : undefined });
    if (hasListened && !files.liveAddress()) removeIfPossible(files.address.path);
  }

  /** The other launcher may stop first, and then nobody else is left to say why its host has ended. */
  private async standBy(): Promise<void> {
    const { files } = this;
    this.isReopening = true;
    const pid = files.liveAddress()?.pid;
    if (pid === undefined) return;
    while (files.liveAddress()?.pid === pid) if (await this.pause(RETRY_MS.standingBy)) return;
    const report = this.readReport();
    if (!report || files.ending.read()?.pid === pid) return;
    this.note({ ...endingOf(this.title, { code: null, signal: null, report, output: [] }), pid });
  }

  /** The host is detached, as services are, so that it outlives a launcher that is killed and makes its devices safe. */
  private async run(python: Python): Promise<Omit<Exit, "report">> {
    const { folder } = this.source;
    const child = spawn(python.executable, python.argsFor("labrig._host"), {
      env: python.env,
      // The host says that a folder is missing in better words than spawn.
      cwd: folder && existsSync(folder) ? folder : undefined,
      detached: true,
      windowsHide: true,
    });
    this.child = child;
    const output: string[] = [];
    const keep = (line: string): void => {
      if (output.push(shorten(line)) > KEPT_LINES) output.shift();
    };
    createInterface({ input: child.stderr }).on("line", keep);
    logOutput(child, this.name);
    // The exit says more than a write that has failed.
    child.stdin.on("error", reportedElsewhere);
    child.stdin.write(`${JSON.stringify(this.orders())}\n`);
    const closed = new Promise((resolve) => child.once("close", resolve));
    const exit = await new Promise<Pick<Exit, "code" | "signal">>((resolve) => {
      child.once("exit", (code, signal) => resolve({ code, signal }));
      child.once("error", ({ message }) => resolve({ code: null, signal: message }));
    });
    await waitAtMost(closed, OUTPUT_WAIT_MS);
    for (const pipe of [child.stdin, child.stdout, child.stderr]) pipe.destroy();
    this.child = undefined;
    this.changed.notify();
    return { ...exit, output };
  }

  private orders(): object {
    const { source, files } = this;
    return {
      class: source.class,
      args: source.args ?? {},
      folder: source.folder,
      memoryMb: source.memoryMb ?? DEFAULT_MEMORY_MB,
      isGroup: source.group !== undefined,
      reopened: this.isReopening,
      files: { lock: files.lock, report: files.report, address: files.address.path },
    };
  }

  private readReport(): string {
    try {
      return readFileSync(this.files.report, "utf8");
    } catch {
      // The exit code has to do.
      return "";
    }
  }

  private note(ending: Ending): void {
    this.files.ending.write(ending);
    if (ending.reason !== this.lastReason) for (const line of ending.reason.split("\n")) log(`${this.name}: ${line}`);
    this.lastReason = ending.reason;
  }
}
