import { stringify } from "smol-toml";
import { messageOf } from "#base";
import type { LabConfig } from "#config";
import { KIND_NAMES, sectionOf, type DeviceConfig, type Found, type KindName, type Probe } from "#devices/manifest";
import { DRIVERS, searchesFor } from "#drivers";

export type Detected = Record<`${KindName}s`, Found[]> & {
  /** Other programs' installations, by the section of the config that uses one. */
  systems: Record<string, Found[]>;
  /** Why some devices could not be looked for. */
  notes: string[];
};

const NONE_FOUND: Partial<Record<KindName, string>> = { stage: "serial port or USB stage" };

export async function detect(config: LabConfig): Promise<Detected> {
  const notes: string[] = [];
  const search = async (probe: Probe<Found[]>): Promise<Found[]> => {
    try {
      return await probe.run();
    } catch (error) {
      notes.push(`${probe.what}: ${messageOf(error)}`);
      return [];
    }
  };
  const sections = KIND_NAMES.map(async (kind) => {
    const probes = await searchesFor(kind, Object.values<DeviceConfig>(config[sectionOf(kind)]));
    const found = await Promise.all(probes.map(search));
    return [sectionOf(kind), found.flat()] as const;
  });
  const found = Object.fromEntries(await Promise.all(sections));
  const systems: Detected["systems"] = {};
  for (const system of DRIVERS.systems)
    systems[system.section] = await search({ what: system.section, run: () => system.detect() });
  return { ...found, systems, notes: notes.sort() } as Detected;
}

/** A driver's text may have several lines, and each has to be a comment. */
const asComment = (text: string): string[] => text.split(/\p{Cc}+/u).map((line) => `# ${line}`);

export function tableLines(heading: string, { description, keys, toDo }: Found): string[] {
  const table = [`[${heading}]`, ...stringify(keys).trimEnd().split("\n")];
  return [...asComment(description), ...(toDo ? [`${toDo}:`, ...table].flatMap(asComment) : table), ""];
}

/** Valid TOML, whatever was found. */
export function configLines(detected: Detected): string[] {
  const tables = KIND_NAMES.flatMap((kind) => {
    const found = detected[sectionOf(kind)];
    if (found.length === 0) return [`# No ${NONE_FOUND[kind] ?? kind} was found.`, ""];
    return found.flatMap((each, position) => tableLines(`${sectionOf(kind)}.${kind}${position + 1}`, each));
  });
  const systems = DRIVERS.systems.flatMap(({ section, exampleName }) =>
    (detected.systems[section] ?? []).flatMap((each) => tableLines(`${section}.${exampleName}`, each)),
  );
  return [...tables, ...systems, ...detected.notes.flatMap((note) => asComment(`Could not look for ${note}`))];
}
