import { parse } from "yaml";
import { z } from "zod";
import { LabrigError, messageOf, shorten } from "#base";
import { checkDepth, checkShape } from "#config/shape";
import { jsonData } from "../schema.js";
import { platePlanShape, positionsShape, sequenceShape } from "./schema.js";
import type { UseqPlate, UseqPosition, UseqSequence } from "./schema.js";

/** YAML is slow to parse, and the service has scans to run meanwhile. */
const MAX_YAML_CHARS = 1024 * 1024;

export interface ParsedSequence extends Omit<UseqSequence, "stage_positions"> {
  positions: UseqPosition[];
  plate?: UseqPlate;
}

function yamlData(text: string, source: string): unknown {
  if (text.length > MAX_YAML_CHARS)
    throw new LabrigError("invalid_argument", `${source} has over 1 MiB of YAML. Save it as JSON.`);
  let data: unknown;
  try {
    data = parse(text, { logLevel: "error" });
  } catch (error) {
    const cause = shorten(messageOf(error).split("\n")[0]!.replace(/:$/, ""));
    throw new LabrigError("invalid_argument", `${source} is not valid YAML: ${cause}.`);
  }
  checkDepth(data, source);
  return data;
}

/** In a table, null means the same as a key that is left out. */
function withoutNulls(node: unknown): unknown {
  if (Array.isArray(node)) return node.map(withoutNulls);
  if (typeof node !== "object" || node === null) return node;
  const entries = Object.entries(node).filter(([, value]) => value !== null);
  return Object.fromEntries(entries.map(([key, value]) => [key, withoutNulls(value)]));
}

export function parseSequence(text: string, source: string): ParsedSequence {
  const data = withoutNulls(text.trimStart().startsWith("{") ? jsonData(text, source) : yamlData(text, source));
  const { stage_positions: places = [], ...sequence } = checkShape(sequenceShape, data, source);
  const checked = <Shape extends z.ZodType>(shape: Shape): z.infer<Shape> => {
    const whole = checkShape(z.object({ stage_positions: shape }), { stage_positions: places }, source);
    return (whole as { stage_positions: z.infer<Shape> }).stage_positions;
  };
  if (Array.isArray(places)) return { ...sequence, positions: checked(positionsShape) };
  return { ...sequence, positions: [], plate: checked(platePlanShape) };
}
