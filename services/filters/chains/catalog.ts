import { parse } from "node:path";
import { LabrigError, quote } from "#base";
import { BUILT_IN, outlineOf, type FilterOutline } from "#filter";
import type { Bundle } from "#host";
import type { PluginsFolder, UserFile } from "../plugins-folder.js";

/** A filter that can be loaded. A built-in one has no bundle. */
export interface Available {
  outline: FilterOutline;
  bundle?: Bundle;
}

const BUILT_IN_FILTERS: Available[] = BUILT_IN.map((filter) => ({ outline: outlineOf(filter) }));
const isBuiltIn = (id: string): boolean => BUILT_IN.some((filter) => filter.id === id);
const outlinesIn = (file: UserFile | undefined): FilterOutline[] =>
  file?.declared && "filters" in file.declared ? file.declared.filters : [];
const declares = (file: UserFile | undefined, id: string): boolean => outlinesIn(file).some((each) => each.id === id);

/** The built-in filters and the users' own, by id. */
export class Catalog {
  /** The file that each id belongs to. A copy of a file must not take over from it, even while it is broken. */
  private readonly owners = new Map<string, string>();

  constructor(private readonly folder: PluginsFolder) {}

  list(): { filters: Available[]; problems: string[] } {
    const { owners, folder } = this;
    const filters = [...BUILT_IN_FILTERS];
    const problems = folder.problems;
    for (const [id, path] of owners) if (!declares(folder.files.get(path), id)) owners.delete(id);
    // The shortest name first, since that of a copy is longer.
    for (const file of [...folder.files.values()].sort(
      (a, b) => a.path.length - b.path.length || (a.path < b.path ? -1 : 1),
    )) {
      if (file.problem) continue;
      for (const outline of outlinesIn(file)) {
        const { id } = outline;
        const owner = isBuiltIn(id) ? "a built-in filter" : (owners.get(id) ?? owners.set(id, file.path).get(id));
        if (owner === file.path) filters.push({ outline, bundle: file.bundle });
        else problems.push(`${file.path}: the id "${id}" belongs to ${owner}. Choose another.`);
      }
    }
    return { filters, problems };
  }

  find(id: string): Available {
    const { filters, problems } = this.list();
    const found = filters.find(({ outline }) => outline.id === id);
    if (found) return found;
    const broken = [...this.folder.files.values()].find(
      (file) => file.problem && (outlinesIn(file).length > 0 ? declares(file, id) : parse(file.path).name === id),
    );
    if (broken) throw new LabrigError("invalid_argument", broken.problem!);
    const hint = problems.length > 0 ? ` A file has a problem: ${problems[0]}` : "";
    throw new LabrigError(
      "not_found",
      `There is no filter ${quote(id)}. Try one of: ${filters.map(({ outline }) => outline.id).join(", ")}.${hint}`,
    );
  }

  /** Makes sure that a file that was just saved counts. Built-in filters never wait for users' files. */
  async settle(ids?: string[]): Promise<void> {
    if (!ids?.every(isBuiltIn)) await this.folder.settle();
  }
}
