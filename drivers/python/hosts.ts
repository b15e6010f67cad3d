// The Python hosts that a set of devices needs.
import { createHash } from "node:crypto";
import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import type { DeviceConfig } from "#devices/manifest";
import { cacheDir } from "#system";
import { HostFiles } from "./host-files.js";
import { HostKeeper } from "./keeper.js";

const FORGET_AFTER_MS = 24 * 3600 * 1000;

const hostsFolder = (): string => join(cacheDir(), "hosts");

/** A host's folder outlasts it, since another launcher may be about to start the next one there. */
function forgetOldHosts(): void {
  try {
    for (const name of readdirSync(hostsFolder())) {
      const folder = join(hostsFolder(), name);
      const isOld = Date.now() - statSync(folder).mtimeMs > FORGET_AFTER_MS;
      if (isOld && !new HostFiles(folder).liveAddress()) rmSync(folder, { recursive: true });
    }
  } catch {
    // There may be none yet, and the next start tries again.
  }
}

export class PythonHosts {
  /** By the name of the group, or of the device that has a host to itself. */
  readonly keepers = new Map<string, HostKeeper>();

  /** Launchers on one PC that give the same `lab` share the host of a group. */
  constructor(private readonly lab: string) {}

  /** Tells the device's config where its host will be. */
  add(kind: string, name: string, { traits }: DeviceConfig): void {
    const { python } = traits;
    if (!python) return;
    const hostName = python.group?.name ?? `${kind}.${name}`;
    const identity = JSON.stringify([this.lab, hostName, python.class, python.args, python.folder]);
    traits.hostFolder = join(hostsFolder(), createHash("sha256").update(identity).digest("hex").slice(0, 16));
    if (!this.keepers.has(hostName))
      this.keepers.set(hostName, new HostKeeper(python.group?.name ?? name, python, traits.hostFolder));
  }

  async start(): Promise<void> {
    forgetOldHosts();
    await Promise.all([...this.keepers.values()].map((keeper) => keeper.start()));
  }

  /** Call it when the devices have been closed. */
  async stop(): Promise<void> {
    await Promise.all([...this.keepers.values()].map((keeper) => keeper.stop()));
  }
}
