// The life of a service's process, and what it and the launcher say to each other.
import { join } from "node:path";
import { credentialsOf, loginFor } from "#access";
import { log, logAs, messageOf, reportedElsewhere, toLabrigError } from "#base";
import { Bus } from "#bus";
import { stateDir, type LabConfig } from "#config";
import type { ErrorCode } from "#contract";
import { KEYBOARD_SIGNALS, TERMINATION_SIGNALS, useFineTimers, watchSessionEnd } from "#system";
import { CommandLog } from "./command-log.js";

/** It travels over the IPC channel, since arguments are there for any user to see. */
export interface Launch {
  /** For the log. */
  title: string;
  brokerUrl: string;
  config: LabConfig;
  /** The devices to run, for a service that can have several processes. */
  devices?: string[];
}

/** The launcher's other messages. A service answers "make safe" with "safe" once it has tried. */
export type Order = "halt" | "make safe";

export interface BoundPorts {
  http: number;
  grpc: number;
  tcp: Record<string, number>;
}

export type Report = { event: "ready"; ports?: BoundPorts } | { event: "failed"; code: ErrorCode; message: string };

export interface RunningService {
  ports?: BoundPorts;
  /** Ends motion or a recording, and goes on serving. It comes before `stop` when a scan is slow to wind down. */
  halt?(): Promise<unknown>;
  stop(): Promise<void>;
}

/** Long enough to write out a full recording queue. */
export const SHUTDOWN_DEADLINE_MS = 10 * 60_000;

const SLOW_STOP_MS = 1000;

export { stateDir };

const firstSteps = new Set<() => Promise<void>>();

/** Registers what comes first in a shutdown, before the service is asked to stop. Returns the function that undoes this. */
export function beforeShutdown(step: () => Promise<void>): () => void {
  firstSteps.add(step);
  return () => firstSteps.delete(step);
}

async function takeFirstSteps(): Promise<void> {
  await Promise.allSettled([...firstSteps].map((step) => step()));
}

/** Ends a process that cannot go on, so that the launcher starts it afresh. */
export function crash(error: unknown): never {
  log(messageOf(error));
  process.exit(1);
}

/** Runs a service until it gets SIGTERM or SIGHUP, or the launcher closes the channel or dies. */
export function runService(start: (bus: Bus, launch: Launch) => Promise<RunningService>): void {
  let started: Promise<{ bus: Bus; service: RunningService }> | undefined;
  let commandLog: CommandLog | undefined;
  let stopping = false;
  const report = (message: Report | "safe", then?: () => void): unknown => process.send?.(message, () => then?.());

  const stop = async (): Promise<void> => {
    if (stopping) return;
    stopping = true;
    void takeFirstSteps();
    setTimeout(() => crash("Gave up on a clean shutdown."), SHUTDOWN_DEADLINE_MS);
    // The launcher holds up a shutdown of Windows for us, but it may be gone.
    setTimeout(watchSessionEnd, SLOW_STOP_MS);
    const running = await started?.catch(reportedElsewhere);
    await running?.service.stop().catch((error: unknown) => log(messageOf(error)));
    await Promise.all([running?.bus.close(), commandLog?.close()]);
    process.exit(0);
  };

  const halt = async (): Promise<void> => {
    try {
      const running = await started?.catch(reportedElsewhere);
      await running?.service.halt?.();
    } catch (error) {
      log(messageOf(error));
    }
  };

  const begin = async (launch: Launch): Promise<{ bus: Bus; service: RunningService }> => {
    logAs(launch.title);
    useFineTimers();
    const bus = await Bus.open(
      launch.brokerUrl,
      `labrig ${launch.title}`,
      loginFor(credentialsOf(launch.config), "service"),
    );
    commandLog = new CommandLog(
      join(stateDir(launch.config), "commands", `${launch.title.replaceAll(" ", "-")}.jsonl`),
    );
    bus.commands.onCommand = (command) => commandLog!.add(command);
    bus.commands.onNameLost = ({ message }) => {
      if (!stopping) log(message);
      void stop();
    };
    bus.pixels.offersSharedMemory = launch.config.sharedMemory;
    const service = await start(bus, launch);
    await bus.commands.flush();
    return { bus, service };
  };

  // The terminal may be gone while a recording is still being finished.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);
  // Ctrl-C is for the launcher, which decides the order of stopping.
  for (const signal of KEYBOARD_SIGNALS) process.on(signal, () => undefined);
  for (const signal of TERMINATION_SIGNALS) process.on(signal, () => void stop());
  process.on("disconnect", () => void stop());
  if (!process.connected) return void stop();
  process.on("message", (message: Launch | Order) => {
    if (message === "halt") return void halt();
    if (message === "make safe") return void takeFirstSteps().then(() => report("safe"));
    started = begin(message);
    started.then(
      ({ service }) => report({ event: "ready", ports: service.ports }),
      (thrown: unknown) => {
        const { code, message } = toLabrigError(thrown);
        report({ event: "failed", code, message }, () => process.exit(1));
      },
    );
  });
}
