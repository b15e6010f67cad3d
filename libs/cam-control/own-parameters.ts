// A camera's values under parameters/ are those that cam-control had for its kind of camera, under the same names.
import { LabrigError, quote } from "#base";
import type { Json, ValueEntry } from "#contract";

export const OWN_BRANCH = "parameters/";

/** The entries of one parameter. One with several parts, such as a shutter's mode and times, is a list to scripts. */
export interface OwnParameter {
  parts: ValueEntry[];
  isList: boolean;
}

/** A part is at NAME.PART, since a name may have slashes of its own. */
export function ownParameters(tree: ValueEntry[]): Map<string, OwnParameter> {
  const parameters = new Map<string, OwnParameter>();
  for (const entry of tree.filter(({ path }) => path.startsWith(OWN_BRANCH))) {
    const [name = "", part] = entry.path.slice(OWN_BRANCH.length).split(".");
    if (!parameters.has(name)) parameters.set(name, { parts: [], isList: part !== undefined });
    parameters.get(name)!.parts.push(entry);
  }
  return parameters;
}

export function readOwn<T>({ parts, isList }: OwnParameter, field: (entry: ValueEntry) => T): T | T[] {
  return isList ? parts.map(field) : field(parts[0]!);
}

export const canSetOwn = ({ parts }: OwnParameter): boolean => parts.some(({ readOnly }) => !readOnly);

/** What to set, by path. Parts that are left out or null stay as they are. */
export function ownChange(name: string, { parts }: OwnParameter, value: Json): Record<string, Json> {
  const items = Array.isArray(value) ? value : [value];
  if (items.length > parts.length) {
    const expected = parts.length === 1 ? "one value" : `up to ${parts.length} values`;
    throw new LabrigError("wrong_type", `${name} takes ${expected}, not ${quote(value)}.`);
  }
  return Object.fromEntries(items.flatMap((item, position) => (item === null ? [] : [[parts[position]!.path, item]])));
}
