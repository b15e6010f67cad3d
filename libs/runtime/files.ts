import { open, readdir, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { errnoOf, fileError, LabrigError } from "#base";
import type { Bus, Handlers } from "#bus";
import { credentialsPathFor, type LabConfig } from "#config";
import type { FileEntry, FileService } from "#contract";
import { freeBytes, SaveRoots, whenUnlocked } from "#system";
import { stateDir } from "./process.js";

/** With names of 255 bytes, a page still fits the smallest `max_payload`. */
const PAGE_ENTRIES = 200;
const PIECE_BYTES = 256 * 1024;

/** What clients can neither read nor write, even within a save root. A plugin is run as code, and a config names some. */
export function reservedPaths(config: LabConfig): string[] {
  const { pluginsDir, configPath, credentialsPath } = config;
  return [
    stateDir(config),
    pluginsDir,
    ...(configPath ? [configPath, credentialsPathFor(configPath)] : []),
    ...(credentialsPath ? [credentialsPath] : []),
  ];
}

export function saveRootsOf(config: LabConfig): SaveRoots {
  return new SaveRoots([config.dataDir, ...config.saveRoots], reservedPaths(config));
}

/** Lets clients on other PCs list and fetch what was saved here. */
export function fileHandlers(bus: Bus, config: LabConfig): Handlers<typeof FileService> {
  const roots = saveRootsOf(config);
  const reading = async <T>(given: string, read: (real: string, path: string) => Promise<T>): Promise<T> => {
    const path = resolve(config.dataDir, given);
    const real = await roots.checkReadable(path);
    return read(real, path).catch((error: unknown) => Promise.reject(fileError("read", path, error)));
  };
  const describe = async (folder: string, name: string): Promise<FileEntry | "gone" | "unreadable"> => {
    try {
      const found = await stat(await roots.checkReadable(join(folder, name)));
      if (!found.isFile() && !found.isDirectory()) return "unreadable";
      return {
        name,
        isFolder: found.isDirectory(),
        sizeBytes: found.isFile() ? found.size : 0,
        modifiedAtS: found.mtimeMs / 1000,
      };
    } catch (error) {
      return errnoOf(error) === "ENOENT" ? "gone" : "unreadable";
    }
  };
  return {
    listFiles: ({ path: given, after }) =>
      reading(given, async (real, path) => {
        const names = (await readdir(real)).filter((name) => name > after).sort();
        const entries: FileEntry[] = [];
        let leftOut = 0;
        while (entries.length === 0 && names.length > 0) {
          const page = await Promise.all(names.splice(0, PAGE_ENTRIES).map((name) => describe(real, name)));
          entries.push(...page.filter((entry) => typeof entry !== "string"));
          leftOut += page.filter((entry) => entry === "unreadable").length;
        }
        return {
          entries,
          leftOut,
          more: names.length > 0,
          path,
          roots: [config.dataDir, ...config.saveRoots],
          freeBytes: await freeBytes(real),
        };
      }),
    readFile: ({ path: given, offsetBytes }) =>
      reading(given, async (real, path) => {
        const found = await stat(real);
        // Opening a pipe would never return.
        if (!found.isFile()) throw new LabrigError("file_error", `Cannot read ${path}: it is not a file.`);
        const data = Buffer.allocUnsafe(Math.min(PIECE_BYTES, bus.commands.maxPayloadBytes - 1024));
        const file = await whenUnlocked(() => open(real));
        try {
          const { bytesRead } = await file.read(data, 0, data.length, offsetBytes);
          // Measured after the reading, so that the size covers all that an index at the start of a growing file names.
          return { data: data.subarray(0, bytesRead), sizeBytes: (await file.stat()).size };
        } finally {
          await file.close();
        }
      }),
  };
}
