// The source text of a new plugin, laid out as Prettier would.
import type { Control, Plugin } from "./define.js";

const LINE_WIDTH = 120;
const INPUT_TYPES = ["text", "check", "select", "number", "slider"];

/** In whichever quotes need fewer escapes. */
function quoted(text: string): string {
  const double = JSON.stringify(text).replace(/[\u2028\u2029]/g, (each) => `\\u${each.charCodeAt(0).toString(16)}`);
  if (text.split('"').length <= text.split("'").length) return double;
  const unescaped = double.slice(1, -1).replace(/\\./g, (escape) => (escape === '\\"' ? '"' : escape));
  return `'${unescaped.replaceAll("'", "\\'")}'`;
}

function field(key: string, value: unknown): string {
  if (!Array.isArray(value)) return `      ${key}: ${typeof value === "string" ? quoted(value) : String(value)},\n`;
  const items = (value as string[]).map(quoted);
  const line = `      ${key}: [${items.join(", ")}],`;
  return line.length <= LINE_WIDTH
    ? `${line}\n`
    : `      ${key}: [\n${items.map((item) => `        ${item},\n`).join("")}      ],\n`;
}

function controlSource([id, control]: [string, Control]): string {
  return `    ${id}: {\n${Object.entries(control)
    .map(([key, value]) => field(key, value))
    .join("")}    },\n`;
}

function group(name: string, members: string[]): string {
  return members.length > 0 ? `  ${name}: {\n${members.join("")}  },\n` : "";
}

/** What `loaded` shows in a control that only the plugin sets. Undefined for any other. */
function firstValueOf(control: Control): number | boolean | undefined {
  if (control.type === "progress") return control.min ?? 0;
  if (control.type === "lamp") return false;
  return control.type === "reading" ? 0 : undefined;
}

export function pluginSource({ name, icon, controls }: Pick<Plugin, "name" | "icon" | "controls">): string {
  const all = Object.entries(controls);
  const clicks = all
    .filter(([, { type }]) => type === "button")
    .map(
      ([id]) => `    async ${id}({ lab }) {\n      console.log("${id} was pressed", await lab.devices());\n    },\n`,
    );
  const changes = all
    .filter(([, { type }]) => INPUT_TYPES.includes(type))
    .map(([id]) => `    ${id}({ value }) {\n      console.log("${id} becomes", value);\n    },\n`);
  const firstValues = all.flatMap(([id, control]) => {
    const value = firstValueOf(control);
    return value === undefined ? [] : [`    form.setValue("${id}", ${value});\n`];
  });
  const loadedEvent = firstValues.length > 0 ? "{ form }" : "";
  return `import { definePlugin } from "labrig/plugin";

// Every handler gets \`form\`, to read and set the controls, and \`lab\`, to drive the instruments.
// Those for a change and for closing also get \`cancel\`.
export default definePlugin({
  name: ${quoted(name)},
${icon === undefined ? "" : `  icon: ${quoted(icon)},\n`}${group("controls", all.map(controlSource)) || "  controls: {},\n"}  loaded(${loadedEvent}) {
    console.log("loaded");
${firstValues.join("")}  },
${group("click", clicks)}${group("change", changes)}  closing() {
    console.log("closing");
  },
  closed() {
    console.log("closed");
  },
});
`;
}
