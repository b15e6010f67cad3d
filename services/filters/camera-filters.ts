import { join } from "node:path";
import { triedAgainLater } from "#base";
import { Endpoint, stub, watchEvents, type Bus } from "#bus";
import type { LabConfig } from "#config";
import { CameraService, counter, FiltersService, gauge, type CameraStatus, type Metric } from "#contract";
import { FramePublisher, type Feed } from "#frames/transport";
import { ServedDevice, stateDir } from "#runtime";
import { StateFile } from "#system";
import { text, ValueTree } from "#values";
import { Background } from "./background/background.js";
import type { Conditions } from "./background/validity.js";
import { Catalog } from "./chains/catalog.js";
import { Chains } from "./chains/chains.js";
import { defaultEntries } from "./chains/step.js";
import type { Source } from "./input.js";
import { Pipe, type Plumbing } from "./pipe.js";
import type { PluginsFolder } from "./plugins-folder.js";
import { Slowdown } from "./slowdown.js";
import { Trace } from "./trace.js";

/** The camera's status, which is needed even while no frames are being fetched. */
function followCamera(bus: Bus, name: string, onChange: () => void): () => CameraStatus | undefined {
  const address = { kind: "camera", name } as const;
  let known: CameraStatus | undefined;
  let asking = false;
  const ask = async (): Promise<void> => {
    asking = true;
    const reply = await stub(bus.commands, CameraService, address).getCamera().catch(triedAgainLater);
    known ??= reply?.status;
    asking = false;
  };
  watchEvents(bus.commands, address, ({ camera }) => {
    if (!camera) return;
    known = camera;
    onChange();
  });
  const retries = setInterval(() => {
    if (known) clearInterval(retries);
    else if (!asking) void ask();
  }, 250);
  return () => known;
}

function filterMetrics(chains: Chains, standard: Pipe, trace: Trace): Metric[] {
  const skipped = (stream: string, count: number): Metric =>
    counter("filter_frames_skipped", "Frames that a filter needed and could not take in time.", count, { stream });
  const ofChains = [...chains.running].flatMap(([stream, { pipe, steps, error }]) => [
    skipped(stream, pipe.skippedFrames),
    gauge("filter_failed", "Whether a filter's failure has stopped the stream.", error !== "", { stream }),
    ...steps.flatMap(({ id: filter, totals }, at) => {
      const labels = { stream, step: String(at + 1), filter };
      return [
        counter("filter_frames", "Frames that a filter took.", totals.frames, labels),
        counter("filter_busy_seconds", "Time that a filter spent at work.", totals.busyS, labels),
      ];
    }),
    ...steps.flatMap(({ indicators }, at) =>
      Object.entries(indicators).flatMap(([indicator, value]) =>
        typeof value === "number"
          ? gauge("filter_indicator", "What a filter last showed.", value, { stream, step: String(at + 1), indicator })
          : [],
      ),
    ),
  ]);
  const traced =
    trace.lastMean === undefined ? [] : [gauge("trace_mean", "The last point of the region's trace.", trace.lastMean)];
  return [...ofChains, skipped("standard", standard.skippedFrames), skipped("trace", trace.skippedFrames), ...traced];
}

/** Serves the processing of one camera. Returns the function that stops it. */
export async function serveFilters(
  bus: Bus,
  config: LabConfig,
  name: string,
  folder: PluginsFolder,
): Promise<() => Promise<void>> {
  const address = { kind: "filters", name } as const;
  await Endpoint.checkFree(bus.commands, address);
  const stateFile = <T extends object>(file: string): StateFile<T> =>
    new StateFile(join(stateDir(config), `filters-${name}`, file));
  const tree = new ValueTree(stateFile("values.json"));
  const feeds = new Map<string, Feed>();
  const publisher = new FramePublisher(bus.pixels, address, feeds);
  const camera: Source = { address: { kind: "camera", name }, stream: "" };
  const standard: Source = { address, stream: "standard" };
  const pump = (): void => publisher.pump();
  const cameraStatus = followCamera(bus, name, pump);
  const conditions = (): Conditions | undefined => {
    const status = cameraStatus();
    return status && { width: status.frameWidth, height: status.frameHeight, settings: status.pixelSettings };
  };

  const plumbing: Plumbing = {
    bus,
    pump,
    source: () => (slowdown.enabled.value ? { address, stream: "slowed" } : camera),
    demandOn: (feed) => publisher.demandOn(feed),
    isOutdated(image, source) {
      const status = cameraStatus();
      // A slowdown shows old frames on purpose.
      const isSlowed = source !== camera && slowdown.enabled.value;
      return !isSlowed && status?.acquiring === true && image.acquisitionId < status.acquisitionId;
    },
  };
  tree.computed("input_pixels", text(), () => (cameraStatus()?.color ? "luminance" : "grey"), {
    label: "Filters and traces take",
  });
  const slowdown = new Slowdown(bus, tree, camera, {
    pump,
    onSwitch: () => [chains.running.get("filtered")!.pipe, background.pipe].forEach((pipe) => pipe.restart()),
  });
  const background = new Background(tree, conditions);
  const trace = new Trace(bus, tree, { all: camera, displayed: standard }, conditions);
  const catalog = new Catalog(folder);
  const chains = new Chains({
    tree,
    catalog,
    plumbing,
    feeds,
    inputs: { camera, standard },
    maxPoints: () => trace.maxPoints.value,
    file: stateFile("filters.json"),
  });
  background.pipe = new Pipe(plumbing, background);
  feeds.set("standard", background.pipe);
  feeds.set("slowed", slowdown);
  for (const [stream, feed] of background.feeds(plumbing)) feeds.set(stream, feed);
  void chains.restore();
  folder.onChange(() => chains.sync());
  await bus.commands.flush();
  const loops = [background.pipe, slowdown, trace];
  for (const loop of loops) void loop.run();

  const served = await ServedDevice.open(bus, address, {
    values: tree,
    metrics: () => [...filterMetrics(chains, background.pipe, trace), ...publisher.metrics()],
  });
  served.implement(FiltersService, {
    async listFilters() {
      await catalog.settle();
      const { filters, problems } = catalog.list();
      return {
        problems,
        folder: folder.path,
        filters: filters.map(({ outline, bundle }) => ({
          ...outline,
          parameters: defaultEntries(outline),
          file: bundle?.file ?? "",
        })),
      };
    },
    loadFilter: async ({ id, parameters }) => ({ parameters: await chains.load(id, parameters ?? {}) }),
    unloadFilter: () => chains.unload().then(() => ({})),
    setChain: async ({ chain }) => ({ chain: await chains.set(chain ?? { name: "", input: "", steps: [] }) }),
    removeChain(request) {
      chains.remove(request.name);
      return {};
    },
    listChains: () => ({ chains: chains.list() }),
    getTrace: ({ fromPoint, indicator, maxPoints }) =>
      (indicator ? chains.traceAt(indicator) : trace.points).page(fromPoint, maxPoints),
  });
  return () =>
    served.close(async () => {
      for (const part of [...loops, chains, publisher]) part.close();
      await background.close();
    });
}
