import { isLoopback } from "#access";
import { log } from "#base";
import { localAddress } from "#broker";
import { devicesOf, type LabConfig } from "#config";
import type { BoundPorts } from "#runtime";
import { hostAndPort, type PortChoice } from "#system";
import { columns, printer } from "../output.js";

export interface ReadyLab {
  config: LabConfig;
  brokerUrl: string;
  /** Undefined for a broker that was joined. */
  brokerPort?: number;
  /** Undefined without a gateway. */
  ports?: BoundPorts;
  pids: Record<string, number | undefined>;
}

function warnings({ config, brokerPort, ports }: ReadyLab): string[] {
  const moved = (what: string, { port, mayMove }: PortChoice, bound?: number): string[] =>
    mayMove && bound !== undefined && bound !== port ? [`Port ${port} is taken, so ${what} is on port ${bound}.`] : [];
  return [
    ...moved("the broker", config.brokerPort, brokerPort),
    ...moved("HTTP", config.httpPort, ports?.http),
    ...moved("gRPC", config.grpcPort, ports?.grpc),
    ...Object.entries(config.tcpPorts).flatMap(([camera, choice]) =>
      moved(`cam-control for camera ${camera}`, choice, ports?.tcp[camera]),
    ),
    ...(isLoopback(config.host) && config.tcpAllow.some((address) => !isLoopback(address))
      ? [
          `Other PCs cannot reach the cam-control ports, whatever is allowed: the lab listens on ${config.host}. See "labrig init".`,
        ]
      : []),
    ...(isLoopback(config.host) || config.credentialsPath
      ? []
      : [`Listening on ${config.host}: anyone who can reach this PC can drive its instruments.`]),
  ];
}

/** Undefined for a lab without a gateway. */
export function consoleUrlOf({ config, ports }: ReadyLab): string | undefined {
  return (
    ports && `${config.credentialsPath ? "https" : "http"}://${hostAndPort(localAddress(config.host), ports.http)}/`
  );
}

/** Undefined for a lab without a gateway. */
export function grpcAddressOf({ config, ports }: ReadyLab): string | undefined {
  return ports && hostAndPort(localAddress(config.host), ports.grpc);
}

export function announceReady(lab: ReadyLab, json: boolean): void {
  const { config, ports, pids } = lab;
  warnings(lab).forEach(log);
  const broker = lab.brokerUrl.replace(/[^/]*@/, "");
  const at = (port: number): string => hostAndPort(localAddress(config.host), port);
  const tcpPorts = Object.keys(config.tcpPorts).flatMap((camera) =>
    ports ? [[camera, ports.tcp[camera]!] as const] : [],
  );
  const devices = devicesOf(config).filter(({ kind }) => kind !== "filters");
  const site = consoleUrlOf(lab);
  const rows = [
    ...(site ? [["console", site]] : []),
    ...(devices.length > 0 ? [["devices", devices.map(({ kind, name }) => `${kind} ${name}`).join(", ")]] : []),
    ...tcpPorts.map(([camera, port]) => [
      "cam-control",
      `${config.tcpAllow.length > 0 || isLoopback(config.host) ? at(port) : `127.0.0.1:${port}`} (camera ${camera})`,
    ]),
    ...(ports
      ? [
          ["gRPC", at(ports.grpc)],
          ["metrics", `${site}metrics`],
        ]
      : []),
    ["broker", broker],
    ["data", config.dataDir],
    ...(config.services.includes("filters") ? [["plugins", config.pluginsDir]] : []),
  ];
  const several = tcpPorts.length > 1 && { tcp_ports: Object.fromEntries(tcpPorts) };
  const ready = {
    event: "ready",
    tcp: tcpPorts[0]?.[1] ?? null,
    http: ports?.http ?? null,
    grpc: ports?.grpc ?? null,
    broker,
    pids,
    ...several,
  };
  printer(json)(ready, ["labrig is ready. Ctrl-C stops it.", ...columns(rows).map((line) => `  ${line}`)]);
}
