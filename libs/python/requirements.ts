// The few forms of pip's requirements that drivers state: "name", "name>=1.2", "name==1.2.3" and "name==1.2.*".
import { LabrigError, quote } from "#base";

/** The installed packages' versions, by their normalised names. */
export type Packages = ReadonlyMap<string, string>;

const REQUIREMENT = /^([A-Za-z0-9][\w.-]*)(?:(>=|==)(\d+(?:\.\d+)*(?:\.\*)?))?$/;

/** pip takes PyMeasure and pymeasure, or a_b and a-b, for the same name. */
export function normalName(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, "-");
}

function parse(requirement: string): { name: string; operator?: string; version: string } {
  const [, name, operator, version = ""] = REQUIREMENT.exec(requirement) ?? [];
  if (name) return { name: normalName(name), operator, version };
  throw new LabrigError("invalid_argument", `${quote(requirement)} is not NAME, NAME>=VERSION or NAME==VERSION.`);
}

export function nameOf(requirement: string): string {
  return parse(requirement).name;
}

function numbersOf(version: string): number[] {
  return version.split(".").map((part) => parseInt(part, 10) || 0);
}

/** Negative if `a` is the older version, and 0 if they are the same. Suffixes such as rc1 are ignored. */
export function compareVersions(a: string, b: string): number {
  const first = numbersOf(a);
  const second = numbersOf(b);
  for (let at = 0; at < Math.max(first.length, second.length); at++) {
    const difference = (first[at] ?? 0) - (second[at] ?? 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

export function isMet(requirement: string, packages: Packages): boolean {
  const { name, operator, version } = parse(requirement);
  const installed = packages.get(name);
  if (installed === undefined) return false;
  if (operator === undefined) return true;
  if (operator === ">=") return compareVersions(installed, version) >= 0;
  if (version.endsWith("*")) return `${installed}.`.startsWith(version.slice(0, -1));
  return compareVersions(installed, version) === 0;
}
