// The files that go with a plan, and sending both to the scan service.
import { api } from "../lab/api.js";
import { partsOf } from "../lab/parts-of.js";
import { usePreference } from "../lab/preferences.js";

export const MAX_PLAN_BYTES = 16 * 2 ** 20;

/** Their texts, by their names. */
export type PlanFiles = Record<string, string>;

/** The list of Micro-Manager that was opened last. */
export const usePositionList = (): [PlanFiles, (list: PlanFiles) => void] =>
  usePreference<PlanFiles>("scan.positionList", {});

/** A plan that does not fit in one request is sent ahead, as a draft. */
export async function upload(
  text: string,
  files: PlanFiles,
): Promise<Parameters<typeof api.scan.startScan>[0]["plan"]> {
  if (partsOf(JSON.stringify([text, files])).length === 1) return { text, files, draftId: "" };
  let draftId = "";
  for (const [file, content] of Object.entries({ "": text, ...files })) {
    for (const part of partsOf(content)) {
      const reply = await api.scan.addToDraft({ draftId, file, text: part });
      draftId = reply.draftId;
    }
  }
  return { text: "", files: {}, draftId };
}

export const filesNamedIn = (text: string, opened: PlanFiles): PlanFiles =>
  Object.fromEntries(Object.entries(opened).filter(([name]) => text.includes(name)));
