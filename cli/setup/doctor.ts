import { once } from "node:events";
import { createServer } from "node:net";
import { hasCode } from "#base";
import { findNatsServer } from "#broker";
import { runningLabs, type LabConfig } from "#config";
import { KIND_NAMES, sectionOf, type DeviceConfig, type Finding, type KindName } from "#devices/manifest";
import { checksOf } from "#drivers";
import { bindPort, type PortChoice } from "#system";
import { check, type Check } from "./check.js";
import { checkDisk } from "./disk.js";
import { checkPython } from "./python.js";

/** No device is opened, since that could disturb a running lab. */
async function deviceChecks(kind: KindName, name: string, device: DeviceConfig): Promise<Check[]> {
  const probes = await checksOf(kind, device);
  return Promise.all(probes.map((probe) => check(`${kind} ${name}: ${probe.what}`, () => probe.run())));
}

async function checkPort(host: string, choice: PortChoice, flag: string): Promise<Finding> {
  const listen = async (port: number): Promise<number> => {
    const server = createServer();
    await once(server.listen(port, host), "listening");
    await once(server.close(), "close");
    return port;
  };
  try {
    const port = await bindPort(host, choice, flag, listen);
    if (port !== choice.port) return { warning: `${choice.port} is taken, so labrig would use ${port}.` };
    return port === 0 ? "Any free one is used." : `${port} is free.`;
  } catch (error) {
    if (!hasCode(error, "busy") || runningLabs("broker").length === 0) throw error;
    return { warning: `${choice.port} is taken, perhaps by the lab that is running on this PC.` };
  }
}

export async function examine(config: LabConfig): Promise<Check[]> {
  const ofBroker = config.brokerUrl ? [] : [check("broker", findNatsServer)];
  const ofDevices = KIND_NAMES.flatMap((kind) =>
    Object.entries<DeviceConfig>(config[sectionOf(kind)]).map(([name, device]) => deviceChecks(kind, name, device)),
  );
  const checks = (await Promise.all([...ofBroker, ...ofDevices])).flat();
  checks.push(await check("python", () => checkPython(config.pluginsDir)));
  const ports = {
    ...(!config.brokerUrl && { broker_port: config.brokerPort }),
    http_port: config.httpPort,
    grpc_port: config.grpcPort,
    ...Object.fromEntries(Object.entries(config.tcpPorts).map(([name, port]) => [`cameras.${name}.tcp_port`, port])),
  };
  // One at a time, so that they do not get in each other's way.
  for (const [key, choice] of Object.entries(ports))
    checks.push(await check(key, () => checkPort(config.host, choice, key)));
  for (const folder of [config.dataDir, ...config.saveRoots]) checks.push(await check("disk", () => checkDisk(folder)));
  return checks;
}
