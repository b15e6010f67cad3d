import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { expect, test } from "vitest";
import { KIND_NAMES, KINDS, sectionOf, type Keys, type KindName } from "#devices";
import { BUILT_IN, DRIVERS } from "#drivers";
import { ROOT } from "#testing";
import { keyRows } from "./keys.js";

const PAGE = join(ROOT, "docs/config-keys.md");
const INTRODUCTION = `# Drivers and their keys

Each device has a table in the [config](running.md#the-config-file), with a \`driver\` and that driver's keys.
\`labrig driver list NAME\` prints the same, also for [a driver of your own](drivers.md). A relative path starts at the
config's folder.

<!-- Written from the manifests. To update it: npx vitest run --project quick cli/driver --update -->`;

function table(heads: string[], rows: string[][]) {
  const lines = [heads, heads.map(() => "---"), ...rows.map(([first, ...rest]) => [`\`${first}\``, ...rest])];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function keysSection(title: string, keys: Keys = {}) {
  const rows = keyRows(keys);
  return rows.length === 0 ? [] : [`### ${title}`, table(["Key", "Takes", "Meaning"], rows)];
}

function kindSection(kind: KindName) {
  const drivers = BUILT_IN.filter((manifest) => manifest.kind === kind);
  return [
    `## [${sectionOf(kind)}.NAME]`,
    table(
      ["Driver", "For"],
      drivers.map(({ name, summary }) => [name, summary]),
    ),
    ...keysSection(`Every ${kind}`, KINDS[kind].keys),
    ...keysSection(`Every real ${kind}`, KINDS[kind].hardwareKeys),
    ...drivers.flatMap(({ name, keys }) => keysSection(`The \`${name}\` ${kind}`, keys)),
  ];
}

test("the manual lists the drivers and keys that the manifests have", async () => {
  const systems = DRIVERS.systems.flatMap(({ section, summary, keys }) => [
    `## [${section}.NAME]`,
    `${summary}.`,
    table(["Key", "Takes", "Meaning"], keyRows(keys)),
  ]);
  const text = [INTRODUCTION, ...KIND_NAMES.flatMap(kindSection), ...systems].join("\n\n");
  const page = await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE });
  await expect(page).toMatchFileSnapshot(PAGE, "To update it: npx vitest run --project quick cli/driver --update");
});
