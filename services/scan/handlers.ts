import { join } from "node:path";
import type { Bus, Handlers, RequestOf } from "#bus";
import type { LabConfig } from "#config";
import type { ScanService } from "#contract";
import { stateDir } from "#runtime";
import { Drafts } from "./drafts.js";
import { newName } from "./names.js";
import { Journal } from "./results/journal.js";
import { TableFile } from "./results/table-file.js";
import { checkScan, type ScanRequest } from "./run/prepare.js";
import { Scans } from "./scans.js";

/** A cell of two bytes becomes a number of eight, and the page must still fit the smallest `max_payload`. */
const PAGE_SHARE = 1 / 6;
const MAX_PAGE_BYTES = 128 * 1024;

export function serveScans(bus: Bus, config: LabConfig): { scans: Scans; handlers: Handlers<typeof ScanService> } {
  const context = { bus, config, journal: new Journal(join(stateDir(config), "scans")) };
  const scans = new Scans(context);
  const drafts = new Drafts();
  const requestOf = (
    { plan, name, ignoreDiskSpace }: RequestOf<typeof ScanService, "checkScan">,
    who: string,
    arrow = false,
  ): ScanRequest => {
    const inline = { text: plan?.text ?? "", files: new Map(Object.entries(plan?.files ?? {})) };
    const { text, files } = plan?.draftId ? drafts.take(plan.draftId) : inline;
    return { name: newName(name), text, files, ignoreDiskSpace, arrow, who };
  };
  const handlers: Handlers<typeof ScanService> = {
    checkScan: async (request, { who }) => ({ estimate: (await checkScan(context, requestOf(request, who))).estimate }),
    startScan: async (request, { who }) => ({ scan: await scans.start(requestOf(request, who, request.arrow)) }),
    getScan: async ({ name, waitS }) => ({ scan: await scans.status(name, waitS) }),
    listScans: async () => ({ scans: await scans.list() }),
    pauseScan: async ({ name }) => ({ scan: await scans.end(name, (run) => run.pause()) }),
    resumeScan: async ({ name }, { who }) => ({ scan: await scans.resume(name, who) }),
    abortScan: async ({ name }, { who }) => ({ scan: await scans.abort(name, who) }),
    async getScanRows(request) {
      const scan = await scans.status(request.name);
      const pageBytes = Math.min(MAX_PAGE_BYTES, Math.floor(bus.commands.maxPayloadBytes * PAGE_SHARE));
      const { rows, cursor } = await TableFile.page(scan.files[0]!, scan, request.cursor, pageBytes);
      const cells = rows.names.map((name) => rows.column(name));
      const values = Array.from({ length: rows.rowCount * cells.length }, (_, at) =>
        cells[at % cells.length]!.at(Math.floor(at / cells.length)),
      );
      return { columns: scan.columns, cursor, values: values.map((cell) => (typeof cell === "number" ? cell : NaN)) };
    },
    autofocus: (request, { who }) => scans.autofocus(request, who),
    abortAutofocus: (_request, { who }) => scans.abortAutofocus(who).then(() => ({})),
    addToDraft: ({ draftId, file, text }) => ({ draftId: drafts.add(draftId, file, text) }),
  };
  return { scans, handlers };
}
