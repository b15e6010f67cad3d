import { hasCode, quote } from "#base";
import {
  canonicalName,
  guiValues,
  indicatorPath,
  isWithin,
  nativeChange,
  ownersOf,
  ownValueChange,
  type GuiValue,
  type Owner,
} from "#cam-control";
import type { Json } from "#contract";
import { text } from "#values";
import { ProtocolError } from "../errors.js";
import { isObject, type JsonObject } from "../parser.js";
import { asFloat, dumps } from "../python-json.js";
import { optional, required, type Port, type Requests } from "./context.js";

type Field = (value: GuiValue) => unknown;

const VALUE: Field = ({ value, isFloat }) => (isFloat ? asFloat(value) : value);
const INDICATOR: Field = ({ indicator }) => indicator;

function noSuchValue(name: string): ProtocolError {
  return new ProtocolError(
    "wrong_argument",
    `There is no value ${quote(name)}. Send gui/get/value with no name to list them all.`,
    { value: name },
  );
}

async function valuesWithin(port: Port, branch: string): Promise<[string, GuiValue][]> {
  const owners = ownersOf(branch);
  const fetch = async (owner: Owner): Promise<[string, GuiValue][]> => {
    try {
      return [...guiValues(owner, (await port.devices[owner].getValues()).entries)];
    } catch (error) {
      // A lab may run without its filter service.
      if (owner === "filters" && owners.length > 1 && hasCode(error, "unavailable")) return [];
      throw error;
    }
  };
  const own = Object.entries(port.ownValues()).map(([name, value]): [string, GuiValue] => [
    name,
    { value, indicator: String(value), isFloat: false },
  ]);
  return [...(await Promise.all(owners.map(fetch))).flat(), ...own].filter(([name]) => isWithin(name, branch));
}

/** A value, or a branch as one flat object. */
async function read(port: Port, name: string, field: Field): Promise<unknown> {
  const branch = canonicalName(name);
  const found = await valuesWithin(port, branch);
  if (found.length === 0) throw noSuchValue(name);
  if (found[0]![0] === branch) return field(found[0]![1]);
  return Object.fromEntries(found.map(([each, value]) => [each.slice(branch ? branch.length + 1 : 0), field(value)]));
}

function leaves(name: string, value: Json): [string, Json][] {
  return isObject(value)
    ? Object.entries(value).flatMap(([key, inner]) => leaves(`${name}/${key}`, inner))
    : [[canonicalName(name), value]];
}

async function write(port: Port, name: string, value: Json): Promise<void> {
  const changes = new Map<Owner, JsonObject>();
  for (const [leaf, input] of leaves(name, value)) {
    if (Object.hasOwn(port.ownValues(), leaf))
      throw new ProtocolError("wrong_argument", `${leaf} is an indicator, which can only be read.`, { value: leaf });
    const change =
      nativeChange(leaf, input) ?? ownValueChange(leaf, input, (await port.devices.camera.getValues()).entries);
    if (!change) throw noSuchValue(leaf);
    changes.set(change.owner, { ...changes.get(change.owner), ...(change.values as JsonObject) });
  }
  for (const [owner, values] of changes) await port.devices[owner].setValues({ values });
}

function getter(field: Field): Requests[string] {
  return async (args, { port }) => ({
    args: { name: args.name ?? null, value: await read(port, optional(args, "name", text()) ?? "", field) },
  });
}

export const guiRequests: Requests = {
  "gui/get/value": getter(VALUE),
  "gui/get/indicator": getter(INDICATOR),

  async "gui/set/value"(args, { port }) {
    const name = text().take(required(args, "name"), "name");
    await write(port, name, required(args, "value"));
    return { args: { name, value: await read(port, name, VALUE) } };
  },

  async "gui/set/indicator"(args, { port }) {
    const name = text().take(required(args, "name"), "name");
    const value = required(args, "value");
    const [owner] = ownersOf(canonicalName(name));
    const path = owner && indicatorPath(canonicalName(name), (await port.devices[owner].getValues()).entries);
    if (!path) throw noSuchValue(name);
    await port.devices[owner].setIndicator({ path, text: typeof value === "string" ? value : dumps(value) });
    return { args: { name, value: await read(port, name, INDICATOR) } };
  },
};
