import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { errnoOf, fileError, hasCode, log, messageOf, Serial } from "#base";
import { examine, type Bundle, type Declared } from "#host";

/** Polling works on every system and on network drives, which change notices do not. */
const LOOK_EVERY_MS = 300;
const READ_AGAIN_MS = 2000;
const MAX_FILES = 200;
const AT_ONCE = 4;
/** base.py comes with a copy of cam-control's filters folder. labrig has its own. */
const SOURCE_FILE = /^(?!base\.py$)[^_.~#].*(?<!\.d|\.test|\.config)\.([cm]?[jt]s|py)$/i;
/** Installing a package changes these, and may mend a file that could not find it. */
const PACKAGE_FILES = ["package.json", "node_modules"];

/** One version of a user's file. It has either a problem, or a bundle and what that declares. */
export interface UserFile {
  path: string;
  problem?: string;
  bundle?: Bundle;
  /** With a problem: what it declared when it last worked. */
  declared?: Declared;
}

interface Watched {
  /** The files that it is made of, each with its size and time. */
  stamps: Map<string, string>;
  examining?: Promise<void>;
  /** Set if it was locked, or is waiting for Python. The end of that changes no stamp. */
  readAgainAtMs?: number;
}

const stampOf = (path: string): Promise<string> =>
  stat(path).then(
    ({ mtimeMs, size }) => `${mtimeMs} ${size}`,
    () => "",
  );

/** Follows the files in the lab's plugins folder. */
export class PluginsFolder {
  /** By path. */
  readonly files = new Map<string, UserFile>();
  private readonly watched = new Map<string, Watched>();
  private readonly listeners = new Set<() => void>();
  private readonly lanes = Array.from({ length: AT_ONCE }, () => new Serial());
  private readonly timer = setInterval(() => void this.look(), LOOK_EVERY_MS);
  private looking?: Promise<void>;
  private folderProblem?: string;
  private turn = 0;

  constructor(readonly path: string) {}

  get problems(): string[] {
    return [this.folderProblem, ...[...this.files.values()].map(({ problem }) => problem)].filter(
      (problem) => problem !== undefined,
    );
  }

  onChange(listener: () => void): void {
    this.listeners.add(listener);
  }

  /** Returns once all that was saved before this call has been examined. */
  async settle(): Promise<void> {
    for (let round = 0; round < 2; round++) {
      await this.look();
      await Promise.all([...this.watched.values()].map(({ examining }) => examining));
    }
  }

  close(): void {
    clearInterval(this.timer);
    this.listeners.clear();
  }

  private look(): Promise<void> {
    this.looking ??= this.compare().finally(() => {
      this.looking = undefined;
    });
    return this.looking;
  }

  private async list(): Promise<string[] | undefined> {
    try {
      const names = (await readdir(this.path)).filter((name) => SOURCE_FILE.test(name)).sort();
      this.folderProblem =
        names.length > MAX_FILES
          ? `${this.path} has ${names.length} files, and only the first ${MAX_FILES} are loaded.`
          : undefined;
      return names.slice(0, MAX_FILES).map((name) => join(this.path, name));
    } catch (error) {
      if (errnoOf(error) === "ENOENT") return [];
      this.folderProblem = fileError("read", this.path, error).message;
      return undefined;
    }
  }

  private async compare(): Promise<void> {
    const paths = await this.list();
    if (!paths) return;
    for (const [path, { examining }] of this.watched) {
      if (paths.includes(path) || examining) continue;
      this.watched.delete(path);
      this.files.delete(path);
      this.announce();
    }
    for (const path of paths) {
      const watched = this.watched.get(path) ?? this.watched.set(path, { stamps: new Map([[path, "new"]]) }).get(path)!;
      if (watched.examining) continue;
      const now = new Map(
        await Promise.all([...watched.stamps.keys()].map(async (input) => [input, await stampOf(input)] as const)),
      );
      const isUnchanged = [...now].every(([input, stamp]) => watched.stamps.get(input) === stamp);
      if (isUnchanged && performance.now() < (watched.readAgainAtMs ?? Infinity)) continue;
      const lane = this.lanes[this.turn++ % AT_ONCE]!;
      watched.examining = lane
        .run(() => this.reload(path, watched, now))
        .finally(() => {
          watched.examining = undefined;
        });
    }
  }

  /** `stamps` are from before the files are read, so that a save in between is noticed. */
  private async reload(path: string, watched: Watched, stamps: Map<string, string>): Promise<void> {
    const inputs = new Set([path]);
    const wasUnreadable = watched.readAgainAtMs !== undefined;
    watched.readAgainAtMs = undefined;
    try {
      this.files.set(path, { path, ...(await examine(path, inputs, { mayDefer: true })) });
      log(`Loaded ${path}`);
    } catch (error) {
      if (hasCode(error, "file_error", "busy")) watched.readAgainAtMs = performance.now() + READ_AGAIN_MS;
      const before = this.files.get(path);
      const problem = messageOf(error);
      if (!wasUnreadable || problem !== before?.problem) {
        this.files.set(path, { path, problem, declared: before?.declared });
        log(problem);
      }
      // The folder's own time changes when a file that was missing arrives.
      for (const name of ["", ...PACKAGE_FILES]) inputs.add(join(this.path, name));
    }
    watched.stamps = new Map(
      await Promise.all(
        [...inputs].map(async (input) => [input, stamps.get(input) ?? (await stampOf(input))] as const),
      ),
    );
    this.announce();
  }

  private announce(): void {
    for (const listener of this.listeners) listener();
  }
}
