// Tells the kinds of plan apart. The code for version 2 and for useq-schema is loaded only for a plan that needs it.
import { checkShape } from "#config/shape";
import type { Devices } from "./devices.js";
import { planData, planShape, type PlanFile } from "./schema.js";
import { refusal } from "./sequence.js";

const SOURCE = "The plan";
const USEQ_KEYS = ["axis_order", "stage_positions", "grid_plan", "time_plan", "z_plan", "autofocus_plan"];
/** No line of TOML begins with a key and a colon. */
const USEQ_YAML_LINE = new RegExp(`^\ufeff?(${USEQ_KEYS.join("|")}|channels|metadata) *:`, "m");

function isSequence(data: Record<string, unknown>): boolean {
  if (["version", "axes", "camera"].some((key) => key in data)) return false;
  const [channel] = Array.isArray(data.channels) ? (data.channels as unknown[]) : [];
  const hasUseqChannel = typeof channel === "string" || Object.hasOwn(Object(channel) as object, "config");
  return hasUseqChannel || USEQ_KEYS.some((key) => key in data);
}

async function readVersion1(data: Record<string, unknown>): Promise<PlanFile> {
  const unknown = Object.keys(data).filter((key) => !Object.hasOwn(planShape.shape, key));
  if (unknown.length > 0 && (data.version ?? 1) === 1) {
    const { experimentShape } = await import("./version2/schema.js");
    const newer = unknown.find((key) => Object.hasOwn(experimentShape.shape, key));
    if (newer) throw refusal(newer, "it needs version = 2 at the top of the plan.");
  }
  return checkShape(planShape, data, SOURCE);
}

/** A sequence of useq-schema comes out as a plan of version 2. */
export async function readPlan(
  text: string,
  files: Map<string, string>,
  devices: Devices,
): Promise<{ file: PlanFile; warnings: string[] }> {
  const data = USEQ_YAML_LINE.test(text) ? undefined : planData(text);
  const isPlan = data !== undefined && !isSequence(data);
  if (isPlan && data.version !== 2) return { file: await readVersion1(data), warnings: [] };

  const { experimentShape } = await import("./version2/schema.js");
  const file = checkShape(experimentShape, isPlan ? data : { version: 2 }, SOURCE);
  if (isPlan && file.sequence === undefined) return { file, warnings: [] };
  const { planOfSequence } = await import("./useq/convert.js");
  if (file.sequence === undefined) return planOfSequence(text, "The sequence", file, devices);
  const { textOf } = await import("./version2/sites.js");
  return planOfSequence(textOf(files, file.sequence, "sequence"), file.sequence, file, devices);
}
