// Hosts one filter or plugin: in a thread if it is built in, and in a guarded process if it is a user's.
import { isMainThread } from "node:worker_threads";
import { BUILT_IN, type Filter, type ParameterValue } from "#filter";
import type { Block } from "#frames";
import { isResult, recycle } from "#kernels";
import type { ControlValue, Plugin } from "#plugin";
import { serveParent, tellParent } from "#system";
import type { Bundle } from "./bundle.js";
import { FilterHost, type Outcome } from "./filter-host.js";
import { beat, setLimits, startGuard } from "./guard.js";
import { PluginHost, type FormChange } from "./plugin-host.js";
import { importBundle, located } from "./user-module.js";

let filter: FilterHost;
let plugin: PluginHost;

async function load<T extends Filter | Plugin>(bundle: Bundle): Promise<T> {
  const exported = (await importBundle(bundle)) as T;
  beat();
  setLimits(exported.limits);
  return exported;
}

/** Built-in filters keep none of their images, so those need no copying. */
function handOver(outcome: Outcome): Outcome & { moved?: ArrayBuffer[] } {
  if (isMainThread) return outcome;
  return { ...outcome, moved: outcome.images.map(({ bytes }) => bytes.buffer).filter(isResult) };
}

const api = {
  async describe(bundle: Bundle) {
    const { checkDeclared } = await import("./declarations.js");
    return checkDeclared(bundle.file, await importBundle(bundle));
  },
  /** `source` is a bundle, or the id of a built-in filter. `_id` chooses among the filters of a Python file. */
  async loadFilter(source: Bundle | string, values: Record<string, ParameterValue>, _id: string) {
    const loaded = typeof source === "string" ? BUILT_IN.find(({ id }) => id === source)! : await load<Filter>(source);
    filter = new FilterHost(loaded, values, beat);
    return filter.set({});
  },
  set: (values: Record<string, ParameterValue>) => filter.set(values),
  push: (block: Block, emitEach: boolean) => handOver(filter.push(block, emitEach)),
  result: () => handOver(filter.result()),
  recycle: (memory: ArrayBuffer) => recycle(memory),

  async loadPlugin(bundle: Bundle, connection: { broker: string; credentials?: string }, values: FormChange["values"]) {
    // First, so that loading the SDK does not count against the plugin's own limits.
    const { connect } = await import("#client");
    const lab = await connect(connection);
    plugin = new PluginHost(await load<Plugin>(bundle), lab, values, tellParent);
  },
  raise: (event: Parameters<PluginHost["raise"]>[0]) => plugin.raise(event),
  click: (id: string) => plugin.click(id),
  change: (id: string, value: ControlValue) => plugin.change(id, value),
};

export type HostApi = typeof api;

if (isMainThread) startGuard();
serveParent(api, located);
