// Which of a lab's devices run in which process.
import type { DeviceConfigs, ServiceName } from "#config";
import { KIND_NAMES, sectionOf, type DeviceConfig } from "#devices/manifest";

export interface DeviceProcess {
  service: ServiceName;
  /** In the ready line. The first process of a service has the service's name. */
  name: string;
  /** For the log. */
  title: string;
  devices: string[];
}

/** Devices share a process if they share a link, or if none can crash it: a user's or a Python driver has its own. */
function groupsOf(devices: Record<string, DeviceConfig>): string[][] {
  const groups = new Map<string, string[]>();
  for (const [name, { traits }] of Object.entries(devices)) {
    const isHarmless = traits.source === "simulation" || traits.bundle !== undefined || traits.python !== undefined;
    const key = JSON.stringify(isHarmless ? [] : [traits.link, traits.link ?? name]);
    groups.set(key, [...(groups.get(key) ?? []), name]);
  }
  return [...groups.values()];
}

function processesOf(service: ServiceName, groups: string[][]): DeviceProcess[] {
  return groups.map((group, at) => ({
    service,
    name: at === 0 ? service : `${service}.${group[0]}`,
    title: at === 0 ? `${service} service` : `${service} service for ${group[0]}`,
    devices: group,
  }));
}

/** Each camera has a process to itself, so that no other can cost it a frame. */
function cameraProcesses(cameras: DeviceConfigs["cameras"]): DeviceProcess[] {
  return Object.keys(cameras).map((camera, at) => ({
    service: "camera",
    name: at === 0 ? "camera" : `camera.${camera}`,
    title: `camera ${camera}`,
    devices: [camera],
  }));
}

export function deviceProcesses(config: DeviceConfigs): DeviceProcess[] {
  return KIND_NAMES.flatMap((kind) => {
    if (kind === "camera") return cameraProcesses(config.cameras);
    const devices = config[sectionOf(kind)];
    // The instrument service runs no driver itself, so one process serves them all.
    const isOneProcess = kind === "instrument" && Object.keys(devices).length > 0;
    return processesOf(kind, isOneProcess ? [Object.keys(devices)] : groupsOf(devices));
  });
}
