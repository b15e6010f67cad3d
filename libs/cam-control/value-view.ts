import { LabrigError } from "#base";
import type { Json, ValueEntry } from "#contract";
import { OWN_BRANCH, ownChange, ownParameters, readOwn } from "./own-parameters.js";
import { DERIVED, FILTER_BRANCHES, RENAMED, type Derived, type Owner } from "./value-names.js";

/** One value as cam-control's scripts see it. */
export interface GuiValue {
  value: Json;
  indicator: string;
  /** Python tells 100.0 from 100. */
  isFloat: boolean;
}

const DIRECT = new Map<string, { owner: Owner; path: string }>(
  RENAMED.flatMap(([branch, owner, names]) =>
    Object.entries(names).map(([name, path]) => [`${branch}/${name}`, { owner, path }] as const),
  ),
);
/** Where scripts find the values that only their kind of camera has. */
const CAMERA_BRANCH = "cam/cam/";
const INSTANCES: Record<string, string> = { filter: "filt", trigger_save: "trigsave", server: "serv" };

const byPath = (tree: ValueEntry[]): Map<string, ValueEntry> => new Map(tree.map((entry) => [entry.path, entry]));

export const isWithin = (name: string, branch: string): boolean =>
  branch === "" || name === branch || name.startsWith(`${branch}/`);

/** Drops stray slashes, and takes any instance name for a plugin's one instance. */
export function canonicalName(name: string): string {
  const tidy = name.split("/").filter(Boolean).join("/");
  return tidy.replace(
    /^plugins\/(filter|trigger_save|server)(\.[^/]*)?(?=\/|$)/,
    (_, plugin: string) => `plugins/${plugin}.${INSTANCES[plugin]}`,
  );
}

function directEntry(name: string): { owner: Owner; path: string } | undefined {
  for (const [theirs, ours] of Object.entries(FILTER_BRANCHES)) {
    if (name.startsWith(theirs)) return { owner: "filters", path: ours + name.slice(theirs.length) };
  }
  return DIRECT.get(name);
}

function derivedEntry(name: string): Derived | undefined {
  return Object.hasOwn(DERIVED, name) ? DERIVED[name] : undefined;
}

/** Whose trees are needed to answer for a name or a branch. */
export function ownersOf(branch: string): Owner[] {
  if (directEntry(`${branch}/`)) return ["filters"];
  if (branch.startsWith(CAMERA_BRANCH)) return ["camera"];
  const within = [...DIRECT, ...Object.entries(DERIVED)]
    .filter(([name]) => isWithin(name, branch))
    .map(([, { owner }]) => owner);
  return [...new Set(within)];
}

/** What to set, and where, for a name. Undefined if there is no such name. */
export function nativeChange(
  name: string,
  value: unknown,
): { owner: Owner; values: Record<string, unknown> } | undefined {
  const direct = directEntry(name);
  if (direct) return { owner: direct.owner, values: { [direct.path]: value } };
  const derived = derivedEntry(name);
  if (!derived) return undefined;
  if (!derived.write) throw new LabrigError("invalid_argument", `${name} is an indicator, which can only be read.`);
  return { owner: derived.owner, values: derived.write(value, name) };
}

/** As `nativeChange`, for a name that only some cameras have. `tree` is the camera's. */
export function ownValueChange(name: string, value: Json, tree: ValueEntry[]): ReturnType<typeof nativeChange> {
  const parameter = name.startsWith(CAMERA_BRANCH) && ownParameters(tree).get(name.slice(CAMERA_BRANCH.length));
  return parameter ? { owner: "camera", values: ownChange(name, parameter, value) } : undefined;
}

/** The entry that a derived name is made from, or the first of them. */
function mainPath({ read }: Derived, entries: Map<string, ValueEntry>): string | undefined {
  const paths: string[] = [];
  read(<T>(path: string) => {
    paths.push(path);
    return entries.get(path)?.value as T;
  });
  return paths[0];
}

/** The entry whose indicator a name shows. `tree` is its owner's. */
export function indicatorPath(name: string, tree: ValueEntry[]): string | undefined {
  const derived = derivedEntry(name);
  if (derived) return mainPath(derived, byPath(tree));
  const own = name.startsWith(CAMERA_BRANCH) ? OWN_BRANCH + name.slice(CAMERA_BRANCH.length) : undefined;
  return directEntry(name)?.path ?? tree.find(({ path }) => path === own)?.path;
}

function plainText(value: Json): string {
  return typeof value === "string" ? value : JSON.stringify(value).replaceAll(",", ", ");
}

function derive(derived: Derived, entries: Map<string, ValueEntry>): GuiValue {
  const { read, show, isFloat = false } = derived;
  const main = entries.get(mainPath(derived, entries) ?? "");
  const from = (field: "value" | "readback"): Json => read(<T>(path: string) => entries.get(path)?.[field] as T);
  const readback = from("readback");
  const indicator = show ? show(readback as number) : plainText(readback);
  return { value: from("value"), indicator: main?.customIndicator ? main.indicator : indicator, isFloat };
}

/** The values of those names that need no other entries than these, which are given by path. */
export function guiValuesOf(owner: Owner, values: Record<string, Json>): Record<string, Json> {
  const result: Record<string, Json> = {};
  for (const [name, direct] of DIRECT)
    if (direct.owner === owner && Object.hasOwn(values, direct.path)) result[name] = values[direct.path]!;
  for (const [name, derived] of Object.entries(DERIVED)) {
    if (derived.owner !== owner) continue;
    let isComplete = true;
    const value = derived.read(<T>(path: string) => {
      isComplete &&= Object.hasOwn(values, path);
      return values[path] as T;
    });
    if (isComplete) result[name] = value;
  }
  return result;
}

/** All the names that come from one owner's tree. */
export function guiValues(owner: Owner, tree: ValueEntry[]): Map<string, GuiValue> {
  const entries = byPath(tree);
  const result = new Map<string, GuiValue>();
  const add = (name: string, entry: ValueEntry | undefined): void => {
    if (entry)
      result.set(name, { value: entry.value ?? null, indicator: entry.indicator, isFloat: entry.kind === "float" });
  };
  for (const [name, direct] of DIRECT) if (direct.owner === owner) add(name, entries.get(direct.path));
  for (const [name, derived] of Object.entries(DERIVED))
    if (derived.owner === owner) result.set(name, derive(derived, entries));
  for (const [theirs, ours] of Object.entries(FILTER_BRANCHES)) {
    for (const entry of tree) if (entry.path.startsWith(ours)) add(theirs + entry.path.slice(ours.length), entry);
  }
  for (const [name, parameter] of ownParameters(tree)) {
    if (result.has(CAMERA_BRANCH + name)) continue;
    if (!parameter.isList) add(CAMERA_BRANCH + name, parameter.parts[0]);
    else {
      const value = readOwn(parameter, (part) => part.value ?? null);
      const indicator = plainText(readOwn(parameter, (part) => part.readback ?? null));
      result.set(CAMERA_BRANCH + name, { value, indicator, isFloat: false });
    }
  }
  return result;
}
