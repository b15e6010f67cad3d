// Who may import whom. docs/architecture.md has the same layers as a table.
import { readdirSync } from "node:fs";

/** The folders of libs/, from the bottom up. Each may import those in the rows before its own. */
const LAYERS = [
  ["base"],
  ["system"],
  ["contract", "python"],
  ["access", "broker", "bus", "values"],
  ["cam-control", "frames"],
  ["kernels"],
  ["storage"],
  ["devices"],
  ["config"],
  ["runtime"],
  ["client", "driver", "filter", "table"],
  ["plugin"],
  ["host"],
];

function foldersIn(path) {
  const entries = readdirSync(new URL(`../../${path}`, import.meta.url), { withFileTypes: true });
  return entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
}

const unplaced = foldersIn("libs").filter((lib) => lib !== "testing" && !LAYERS.flat().includes(lib));
if (unplaced.length > 0) throw new Error(`Give libs/${unplaced[0]} a layer in scripts/lint/layers.js.`);

const onlyBusUsesNats = { regex: "^nats$", message: "Use #bus: the broker's client stays inside libs/bus." };
const onlyLibsAreShared = {
  regex: "^(\\.\\./)+(cli|console|drivers|services)/",
  message: "Only libs are shared. Drivers are reached through #drivers.",
};
const libsByAlias = { regex: "(^|/)libs/", message: "Import a lib by its alias, such as #base." };
const outsideLibs = [onlyBusUsesNats, onlyLibsAreShared, libsByAlias];

function forbid(folder, patterns) {
  return { files: [`${folder}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
}

function libRules(lib, row) {
  const below = LAYERS.slice(0, row).flat();
  const others = LAYERS.flat().filter((other) => other !== lib);
  const onlyLayersBelow = {
    // A name with a dot, such as #kernels.wasm, is a file and no module.
    regex: `^#(?!(${below.join("|")})(/|$))[^.]*$`,
    message: `libs/${lib} may import only the layers below it: ${below.join(", ") || "none"}.`,
  };
  const patterns = [
    onlyLayersBelow,
    onlyLibsAreShared,
    { ...libsByAlias, regex: `^(\\.\\./)+(${others.join("|")})/` },
    ...(lib === "bus" ? [] : [onlyBusUsesNats]),
  ];
  return forbid(`libs/${lib}`, patterns);
}

function serviceRules(service, _, services) {
  const others = services.filter((other) => other !== service);
  const noSiblings = {
    regex: `^(\\.\\./)+(${others.join("|")})/`,
    message: "Services talk over the bus, and never import each other.",
  };
  return forbid(`services/${service}`, [...outsideLibs, noSiblings]);
}

const driversKnowNoLab = {
  regex: "^#(access|broker|bus|client|config|drivers|host|runtime)(/|$)",
  message: "A driver knows its device, and nothing of the lab around it.",
};

const typesOnlyInBrowser = {
  regex:
    "^(node:|#(?!(values/numbers|plugin/form|decoding|contract/kinds)$))|(^|/)(libs|services)/(?!frames/(calibration|plates)\\.js$)",
  allowTypeImports: true,
  message: "The console runs in a browser: take only types from the rest of labrig.",
};

export const layerRules = [
  ...LAYERS.flatMap((libs, row) => libs.map((lib) => libRules(lib, row))),
  ...foldersIn("services").map(serviceRules),
  forbid("drivers", outsideLibs),
  { ...forbid("drivers", [...outsideLibs, driversKnowNoLab]), files: ["drivers/!(loading)/**/*.ts"] },
  forbid("cli", outsideLibs),
  { ...forbid("console", [typesOnlyInBrowser]), files: ["console/**/*.{ts,tsx}"] },
];
