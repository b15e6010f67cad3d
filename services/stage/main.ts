import { join } from "node:path";
import { LabrigError } from "#base";
import { describe, Endpoint, type Bus, type Caller, type Handlers } from "#bus";
import type { LabConfig } from "#config";
import { StageService, type StageStatus } from "#contract";
import {
  SavedState,
  type Guard,
  type StageConfig,
  type StageController,
  type StageDriver,
  type StageHost,
} from "#devices";
import { stageManifest } from "#drivers";
import { runService, SafeStates, ServedDevice, stateDir, type RunningService } from "#runtime";
import { StateFile } from "#system";
import { ValueTree } from "#values";
import type { Underway } from "./axes.js";
import { DriverAdapter } from "./driver/adapter.js";
import { processOpener } from "./driver/process.js";
import { ledgerFile, MoveLedger } from "./move-ledger.js";
import { Positions, positionsFile } from "./positions.js";
import { Programs } from "./programs/programs.js";
import { safeOutputs } from "./safe-outputs.js";
import { addStageValues, refreshValues, stageMetrics } from "./stage-values.js";
import { Stage } from "./stage.js";

/** A listener that has just come, or has missed an event, waits no longer than this. */
const ANNOUNCE_EVERY_MS = 1000;

function handlersFor(
  stage: Stage,
  ledger: MoveLedger<Underway>,
  positions: Positions,
  watchHold: (caller: Caller) => Guard,
  announce: () => StageStatus,
): Handlers<typeof StageService> {
  const programs = new Programs(stage);
  // Whoever follows the events, as a simulated camera does, must not be behind a client that has its reply.
  const withStatus = async (work: Promise<unknown>): Promise<{ status: StageStatus }> =>
    work.then(() => ({ status: announce() }));
  const following = (started: Promise<Underway>, noWait: boolean): Promise<{ status: StageStatus }> =>
    withStatus(started.then(({ finished }) => (noWait ? undefined : finished)));
  return {
    getStage: () => withStatus(stage.monitor.tryToRead()),
    move({ moveId, targets, relative, noWait, positionName, anyZero }, caller) {
      if (positionName && (relative || Object.keys(targets).length > 0))
        throw new LabrigError("invalid_argument", "A move to a named position has no targets, and is not relative.");
      const request = JSON.stringify([Object.entries(targets).sort(), relative, positionName]);
      const checkHold = watchHold(caller);
      const move = async (beforeSending: () => Promise<void>): Promise<Underway> => {
        if (!positionName) return stage.move(targets, relative, { beforeSending, checkHold });
        return positions.goTo(positionName, anyZero, { beforeSending, checkHold });
      };
      return following(ledger.once(moveId, request, move), noWait);
    },
    listPositions: () => ({ positions: positions.list() }),
    savePosition: async ({ name, axes, overwrite }) => ({ position: await positions.save(name, axes, overwrite) }),
    deletePosition: ({ name }) => positions.delete(name).then(() => ({})),
    stop: ({ axes, immediate }) => withStatus(stage.axes.stop(axes, immediate)),
    home: ({ axis, direction, mode, timeoutS, noWait }) =>
      following(stage.home(axis, direction, mode, timeoutS), noWait),
    jog: async ({ axis, direction, holdS }) => ({ jogId: await stage.jog(axis, direction, holdS) }),
    keepJogging: ({ jogId }) => stage.jogs.keep(jogId),
    wait: ({ axes, timeoutS }) => withStatus(stage.wait(axes, timeoutS)),
    setReference: ({ axis, position, encoder }) => withStatus(stage.setReference(axis, position, encoder)),
    async query({ command }) {
      stage.checkAvailable();
      const reply = await stage.raw(command, () => stage.checkAvailable());
      const refusal = stage.controller.refusalOf?.(command, reply);
      if (refusal) throw refusal;
      return { reply };
    },
    startProgram: (request) => programs.start(request),
    getProgram: async ({ programId, fromResult }) => ({ report: await programs.report(programId, fromResult) }),
  };
}

/** A user's driver is never loaded here, since it may hang or crash. */
async function controllerMaker(own: StageConfig, all: StageConfig[]): Promise<(host: StageHost) => StageController> {
  const manifest = own.traits.bundle ? undefined : await stageManifest(own);
  const attach = await manifest?.loadController?.();
  const alike = all.filter(({ driver }) => driver === own.driver);
  if (attach) return (host) => attach(own, host, alike);
  // A driver in Python has a process of its own already.
  const opener = (name: string): (() => Promise<StageDriver>) =>
    own.traits.python ? async () => manifest!.open!(own, { name }) : processOpener(name, own);
  return (host) => new DriverAdapter(host, own.axes ?? {}, opener(host.name));
}

/** A controller that does not answer keeps nothing from starting. It is taken on when it comes. */
async function serveStage(
  bus: Bus,
  config: LabConfig,
  name: string,
): Promise<Required<Pick<RunningService, "halt" | "stop">>> {
  const address = { kind: "stage", name } as const;
  await Endpoint.checkFree(bus.commands, address);
  const folder = join(stateDir(config), `stage-${name}`);
  const stateFile = <T extends object>(file: string): StateFile<T> => new StateFile(join(folder, file));
  const own = config.stages[name]!;
  const flushes: (() => Promise<void>)[] = [];
  // By driver, so that what a simulator has left behind never reaches hardware.
  const openState = <T extends object>(file: string): SavedState<T> => {
    const state = new SavedState(stateFile<T>(`${file}-${own.traits.storedAs}.json`));
    flushes.push(() => state.flush());
    return state;
  };
  const stage = new Stage(name, own.axes ?? {}, openState, await controllerMaker(own, Object.values(config.stages)));
  // This stops whatever a killed service has left running, so it comes before anything that can fail.
  await stage.monitor.tryToRead();
  const values = new ValueTree(stateFile("values.json"));
  addStageValues(values, stage);
  const outputs = safeOutputs(stage, values, own.outputs ?? {});
  const safeStates = new SafeStates(describe(address), values, outputs, stateFile("safety.json"));

  const served = await ServedDevice.open(bus, address, {
    values,
    safeStates,
    metrics: () => stageMetrics(stage),
    beforeReading: (paths) => refreshValues(stage, paths),
    async makeSafe() {
      await stage.axes.stop([], false);
      announce();
      const lifted = stage.axes.isLeftLifted ? ["Axis z was lifted for a move, and has not come back."] : [];
      return ["Stopped every axis.", ...lifted];
    },
  });
  let announced = { text: "", atMs: 0 };
  const announce = (): StageStatus => {
    const status = stage.status();
    const now = { text: JSON.stringify(status), atMs: performance.now() };
    if (now.text === announced.text && now.atMs - announced.atMs < ANNOUNCE_EVERY_MS) return status;
    announced = now;
    served.emit({ stage: status });
    return status;
  };
  const ledger = new MoveLedger<Underway>(ledgerFile(join(folder, "moves.json")));
  const positions = new Positions(stage, positionsFile(join(folder, `positions-${own.traits.storedAs}.json`)));
  const watchHold = (caller: Caller): Guard => served.watchHold(caller);
  served.implement(StageService, handlersFor(stage, ledger, positions, watchHold, announce));
  stage.monitor.listeners.add(announce);
  void stage.monitor.run();
  const closeStage = async (): Promise<void> => {
    await stage.close();
    await Promise.all(flushes.map((flush) => flush()));
  };
  return {
    halt: () => stage.halt(),
    stop() {
      // The axes stop first: leaving the bus can take seconds when the broker is away.
      const closed = closeStage();
      return served.close(() => closed).finally(() => stage.controller.close());
    },
  };
}

runService(async (bus, { config, devices }) => {
  const starting = devices!.map((name) => serveStage(bus, config, name));
  // A stage that cannot start ends the service, but not before the others have stopped their axes.
  await Promise.allSettled(starting);
  const stages = await Promise.all(starting);
  return {
    halt: () => Promise.all(stages.map((stage) => stage.halt())),
    stop: async () => void (await Promise.all(stages.map((stage) => stage.stop()))),
  };
});
