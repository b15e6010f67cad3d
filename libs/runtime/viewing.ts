// Hands the calls of ViewingService to a process of low priority, which runs only while somebody is looking.
import { fork, type ForkOptions, type SpawnOptions } from "node:child_process";
import { constants, setPriority } from "node:os";
import { resolve } from "node:path";
import { LabrigError, log, messageOf, reportedElsewhere, Serial } from "#base";
import type { Bus, Handlers } from "#bus";
import type { LabConfig } from "#config";
import type { ViewingService } from "#contract";
import type { DiskUse, ReaderApi } from "#storage/viewing";
import { WorkerProxy } from "#system";
import { reservedPaths } from "./files.js";

export type { DiskUse };

const IDLE_MS = 60_000;
const CALL_DEADLINE_MS = 120_000;
const WATCH_EVERY_MS = 200;
/** Calls beyond these are refused. */
const MAX_WAITING = 32;
const PIECE_BYTES = 512 * 1024;

type Reader = WorkerProxy<ReaderApi>;

function startReader(onCrash: () => void): Reader {
  const options: ForkOptions & Pick<SpawnOptions, "windowsHide"> = {
    stdio: ["ignore", "ignore", "inherit", "ipc"],
    serialization: "advanced",
    execArgv: [],
    windowsHide: true,
  };
  const child = fork(new URL("../storage/viewing/worker.js", import.meta.url), options);
  try {
    if (child.pid) setPriority(child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch (error) {
    log(`The reader of stored images keeps its priority: ${messageOf(error)}`);
  }
  const name = "The reader of stored images";
  return new WorkerProxy<ReaderApi>(
    {
      post: (call) => void child.send(call, reportedElsewhere),
      listen(onMessage, onEnd) {
        child.on("message", (message) => onMessage(message as never));
        child.on("error", ({ message }) => onEnd(`${name} could not be run: ${message}.`));
        child.on("exit", () => onEnd(`${name} has ended. Try again.`));
      },
      end: () => child.kill("SIGKILL"),
    },
    { name, timeoutMs: CALL_DEADLINE_MS, onCrash },
  );
}

export class Viewing {
  private reader?: Reader;
  private watcher?: NodeJS.Timeout;
  private waiting = 0;
  private usedAtMs = 0;
  /** One picture is made at a time, and descriptions do not wait for it. */
  private readonly lanes = { pictures: new Serial(), descriptions: new Serial() };

  constructor(
    private readonly bus: Bus,
    private readonly config: LabConfig,
    private readonly diskUse: () => DiskUse = () => "idle",
  ) {}

  handlers(): Handlers<typeof ViewingService> {
    const { pictures, descriptions } = this.lanes;
    const absolute = (path: string): string => resolve(this.config.dataDir, path);
    return {
      describeStored: ({ path }) => this.run(({ call }) => call.describe(absolute(path)), descriptions),
      describeFrame: async ({ path, frame }) => ({
        facts: await this.run(({ call }) => call.facts(absolute(path), frame), descriptions),
      }),
      readPicture: (request) => {
        const { pictureId, offsetBytes, path } = request;
        const pieceBytes = Math.min(PIECE_BYTES, this.bus.commands.maxPayloadBytes - 1024);
        if (pictureId) return this.run(({ call }) => call.piece(pictureId, offsetBytes, pieceBytes));
        return this.run(({ call }) => call.picture({ ...request, path: absolute(path) }, pieceBytes), pictures);
      },
    };
  }

  close(): void {
    clearInterval(this.watcher);
    void this.reader?.close();
    this.reader = undefined;
  }

  private async run<T>(job: (reader: Reader) => Promise<T>, lane?: Serial): Promise<T> {
    if (this.waiting >= MAX_WAITING)
      throw new LabrigError("busy", `${MAX_WAITING} requests for stored images are waiting. Try again in a moment.`);
    this.waiting++;
    try {
      const begin = (): Promise<T> => job(this.reader ?? this.start());
      return await (lane ? lane.run(begin) : begin());
    } finally {
      this.waiting--;
      this.usedAtMs = performance.now();
    }
  }

  private start(): Reader {
    const { config } = this;
    const reader = startReader(() => this.close());
    reader.call.start([config.dataDir, ...config.saveRoots], reservedPaths(config)).catch(reportedElsewhere);
    let told: DiskUse = "idle";
    const watch = (): void => {
      const use = this.diskUse();
      if (use !== told) reader.call.noteDiskUse(use).catch(reportedElsewhere);
      told = use;
      if (this.waiting === 0 && performance.now() - this.usedAtMs > IDLE_MS) this.close();
    };
    watch();
    this.watcher = setInterval(watch, WATCH_EVERY_MS).unref();
    this.reader = reader;
    return reader;
  }
}
