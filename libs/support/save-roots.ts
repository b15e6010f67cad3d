import { lstat, realpath } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, parse, relative, sep } from "node:path";
import { errnoOf, fileError, LabrigError, quote } from "./errors.js";

const WINDOWS_DEVICE = /(?<=^|[\\/])(con|prn|aux|nul|com[1-9]|lpt[1-9])(?= *(\.|[\\/]|$))/i;

/** Node could make such files, but most programs could neither open nor delete them. */
function windowsObjection(names: string): string | undefined {
  // "run 12:30.bin" would be a hidden stream of the file "run 12".
  if (/[<>:"|?*]/.test(names)) return 'Windows allows none of < > : " | ? * in a name';
  const device = WINDOWS_DEVICE.exec(names);
  return device ? `Windows keeps the name ${device[0]} for a device` : undefined;
}

function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** Where a path that may not exist yet really leads. Undefined if a link on the way leads nowhere. */
async function realLocation(path: string): Promise<string | undefined> {
  try {
    return await realpath(path);
  } catch (error) {
    if (errnoOf(error) !== "ENOENT" || dirname(path) === path) throw error;
    // Anything but a link was made just now, by another program.
    if ((await lstat(path).catch(() => undefined))?.isSymbolicLink()) return undefined;
    const parent = await realLocation(dirname(path));
    return parent && join(parent, basename(path));
  }
}

/** The folders that clients may write into. */
export class SaveRoots {
  constructor(
    private readonly roots: string[],
    /** Within a root, but labrig's own. */
    private readonly reserved: string[],
  ) {}

  /** Throws unless the absolute `path` leads into a root, symbolic links followed. Returns where it leads. */
  async check(path: string): Promise<string> {
    const objection = process.platform === "win32" && windowsObjection(path.slice(parse(path).root.length));
    if (objection)
      throw new LabrigError("invalid_argument", `Cannot save to ${path}: ${objection}. Choose another name.`);
    const { real, inRoots, reserved } = await this.locate(path, "save to", false);
    if (!inRoots) {
      const leads = real && real !== path ? ` (it leads to ${real})` : "";
      throw new LabrigError(
        "forbidden",
        `Cannot save to ${path}${leads}: it is outside the folders open for saving (${this.roots.join(", ")}). Save there, or start labrig with --save-root for this folder.`,
      );
    }
    if (reserved)
      throw new LabrigError(
        "forbidden",
        `Cannot save to ${path}: labrig keeps its own files there. Choose another folder.`,
      );
    return real!;
  }

  /** Like `check`, and a root itself counts. */
  async checkReadable(path: string): Promise<string> {
    const { real, inRoots, reserved } = await this.locate(path, "read", true);
    if (inRoots && !reserved) return real!;
    throw new LabrigError(
      "forbidden",
      `Cannot read ${path}: clients can read only what they could save, in ${this.roots.join(", ")}.`,
    );
  }

  private async locate(
    path: string,
    action: string,
    rootsCount: boolean,
  ): Promise<{ real?: string; inRoots: boolean; reserved: boolean }> {
    if (/\p{Cc}/u.test(path))
      throw new LabrigError(
        "invalid_argument",
        `The path ${quote(path)} holds a control character. In most languages a \\ in text has to be doubled.`,
      );
    // On Windows, merely looking at \\host\share would log in to that host.
    const isForeignShare = /^[\\/]{2}/.test(path) && !this.roots.some((root) => isInside(path, root));
    const real = isForeignShare
      ? undefined
      : await realLocation(path).catch((error: unknown) => {
          // What lies outside the roots is refused as such, whatever else is wrong with it.
          if (this.roots.some((root) => isInside(path, root))) throw fileError(action, path, error);
          return undefined;
        });
    const within = async (folders: string[], orItself: boolean): Promise<boolean> =>
      (await Promise.all(folders.map((folder) => realLocation(folder).catch(() => undefined)))).some(
        (folder) => folder && real && (orItself || real !== folder) && isInside(real, folder),
      );
    return { real, inRoots: await within(this.roots, rootsCount), reserved: await within(this.reserved, true) };
  }
}
