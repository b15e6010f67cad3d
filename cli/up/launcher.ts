import { access, constants } from "node:fs/promises";
import { credentialsOf, loginFor } from "#access";
import { fileError, LabrigError, log } from "#base";
import type { Connection } from "#bus";
import {
  announceLab,
  devicesOf,
  loadLabConfig,
  runningLabs,
  type LabConfig,
  type LabFlags,
  type ServiceName,
} from "#config";
import { KIND_NAMES, sectionOf, type DeviceConfig } from "#devices/manifest";
import { DRIVERS, loadPythonHosts, type PythonHosts } from "#drivers";
import type { BoundPorts } from "#runtime";
import { DEFAULT_PORTS, makeFolder, onEnding, windowsObjection, type PortChoice } from "#system";
import { announceReady, consoleUrlOf, grpcAddressOf } from "./banner.js";
import { deviceProcesses, type DeviceProcess } from "./processes.js";
import { brokerProgram, serviceProgram } from "./programs.js";
import { stopServices } from "./stop-order.js";
import { Supervisor } from "./supervisor.js";

const EXIT_WAIT_MS = 1000;

/** The config with the ports that the gateway got, so that after a restart its clients find it again. */
function withPorts(config: LabConfig, ports: BoundPorts): LabConfig {
  const fixed = (port: number): PortChoice => ({ port, mayMove: false });
  const tcpPorts = Object.fromEntries(Object.entries(ports.tcp).map(([camera, port]) => [camera, fixed(port)]));
  return { ...config, httpPort: fixed(ports.http), grpcPort: fixed(ports.grpc), tcpPorts };
}

/** A lab's processes on this PC. */
class Launcher {
  brokerUrl: string;
  brokerPort?: number;
  ports?: BoundPorts;
  /** By their names in the ready line. */
  readonly supervisors = new Map<string, Supervisor>();
  pythonHosts?: PythonHosts;
  private connection?: Connection;
  private vouching?: Promise<boolean>;
  private stopping = false;

  constructor(private readonly config: LabConfig) {
    this.brokerUrl = config.brokerUrl ?? "";
  }

  async start(): Promise<void> {
    const { config } = this;
    const onBound = (url: string, port: number): void => {
      this.brokerUrl = url;
      this.brokerPort = port;
    };
    if (!config.brokerUrl) await this.supervise("broker", brokerProgram(config, onBound));
    await this.startPythonHosts();
    if (this.stopping) return;
    const mayLeaveScans = config.runsScans === "unless taken";
    const vouch = async (): Promise<boolean> => {
      // Loaded while the services start.
      const { Connection, Directory, SCAN_SERVICE, serveRoster } = await import("#bus");
      this.connection = await Connection.open(
        this.brokerUrl,
        "labrig launcher",
        loginFor(credentialsOf(config), "service"),
      );
      const others = mayLeaveScans ? await new Directory(this.connection).list() : [];
      const runsScans = config.runsScans && !others.some(({ kind }) => kind === "scan");
      serveRoster(this.connection, [...devicesOf(config), ...(runsScans ? [SCAN_SERVICE] : [])]);
      await this.connection.flush();
      return runsScans && !this.stopping;
    };
    const started = [
      ...deviceProcesses(config).map((each) => this.startProcess(each)),
      this.startService("filters"),
      this.startService("gateway"),
    ];
    this.vouching = vouch();
    await Promise.all([
      ...started,
      this.vouching,
      mayLeaveScans
        ? this.vouching.then((runs) => (runs ? this.startService("scan") : undefined))
        : config.runsScans && this.startService("scan"),
    ]);
  }

  /** The broker goes last, so that the services can still answer those who wait for them. */
  async stop(): Promise<void> {
    this.stopping = true;
    await stopServices(this.supervisors);
    await Promise.allSettled([this.vouching, this.pythonHosts?.stop()]);
    await this.connection?.close();
    await this.supervisors.get("broker")?.stop();
  }

  /** Before the services, whose deadlines leave no time to install packages. */
  private async startPythonHosts(): Promise<void> {
    const { config } = this;
    const devices = KIND_NAMES.filter((kind) => config.services.includes(kind)).flatMap((kind) =>
      Object.entries<DeviceConfig>(config[sectionOf(kind)]).map(([name, own]) => ({ kind, name, own })),
    );
    if (!devices.some(({ own }) => own.traits.python)) return;
    const { PythonHosts } = await loadPythonHosts();
    if (this.stopping) return;
    // Launchers of one lab may spell its broker's host differently, but not its port.
    this.pythonHosts = new PythonHosts(/:(\d+)(,|\/?$)/.exec(this.brokerUrl)?.[1] ?? String(DEFAULT_PORTS.broker));
    for (const { kind, name, own } of devices) this.pythonHosts.add(kind, name, own);
    await this.pythonHosts.start();
  }

  private startService(service: ServiceName): Promise<void> {
    return this.startProcess({ service, name: service, title: `${service} service`, devices: [] });
  }

  private async startProcess({ service, name, title, devices }: DeviceProcess): Promise<void> {
    if (!this.config.services.includes(service)) return;
    const launch = (): { brokerUrl: string; config: LabConfig; devices: string[] } => ({
      brokerUrl: this.brokerUrl,
      config: this.ports ? withPorts(this.config, this.ports) : this.config,
      devices,
    });
    const onReady = (ports?: BoundPorts): void => {
      this.ports ??= ports;
    };
    await this.supervise(name, serviceProgram(service, title, launch, onReady));
  }

  private supervise(name: string, program: ConstructorParameters<typeof Supervisor>[0]): Promise<void> {
    const supervisor = new Supervisor(program);
    this.supervisors.set(name, supervisor);
    return supervisor.start();
  }
}

function checkFolderName(path: string): void {
  const objection = windowsObjection(path);
  if (!objection) return;
  // Windows hands "D:\My Data\" to a program as D:\My Data", and the rest of the line with it.
  const remedy = path.includes('"') ? "Leave out the \\ before a closing quote" : "Choose another folder";
  throw new LabrigError("invalid_argument", `Cannot keep data in ${path}: ${objection}. ${remedy}.`);
}

async function prepareDataDir(path: string): Promise<void> {
  try {
    await makeFolder(path);
    await access(path, constants.W_OK);
  } catch (error) {
    throw fileError("keep data in", path, error);
  }
}

/** Runs the lab until a signal ends it. */
export async function runLab(
  flags: LabFlags & { json?: boolean },
  onReady?: (consoleUrl: string | undefined) => void,
): Promise<void> {
  const config = await loadLabConfig(flags, DRIVERS);
  [config.dataDir, ...config.saveRoots].forEach(checkFolderName);
  await prepareDataDir(config.dataDir);
  const launcher = new Launcher(config);
  const onImpatience = (): void => {
    log("Killing the services. A recording that was still being written will be marked as interrupted.");
    for (const supervisor of launcher.supervisors.values()) supervisor.kill();
    process.exit(1);
  };
  const signalled = new Promise<"signalled">((resolve) => onEnding(() => resolve("signalled"), { onImpatience }));
  let withdraw: (() => void) | undefined;
  try {
    if ((await Promise.race([launcher.start(), signalled])) === "signalled") return;
    const { dataDir, pluginsDir, services } = config;
    if (!config.brokerUrl && runningLabs("dataDir").includes(dataDir))
      log(`Another lab on this PC also keeps its settings in ${dataDir}. Give each its own --data.`);
    const pids = Object.fromEntries([...launcher.supervisors].map(([name, { pid }]) => [name, pid]));
    for (const [name, { pid }] of launcher.pythonHosts?.keepers ?? []) pids[`python.${name}`] = pid;
    const { brokerUrl, brokerPort, ports } = launcher;
    const ready = { config, brokerUrl, brokerPort, ports, pids };
    const consoleUrl = consoleUrlOf(ready);
    withdraw = announceLab({
      broker: brokerUrl,
      dataDir,
      configPath: config.configPath,
      consoleUrl,
      grpcAddress: grpcAddressOf(ready),
      credentialsPath: config.credentialsPath,
      pluginsDir: services.includes("filters") ? pluginsDir : undefined,
    });
    announceReady(ready, flags.json ?? false);
    onReady?.(consoleUrl);
    await signalled;
    log("Stopping.");
  } finally {
    await launcher.stop();
    withdraw?.();
    // An installation of Python packages may be under way, and ends only with this process.
    if (launcher.pythonHosts) setTimeout(() => process.exit(), EXIT_WAIT_MS).unref();
  }
}
