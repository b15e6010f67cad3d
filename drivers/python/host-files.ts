// The files through which a host, its keeper and the services know of each other. Only this user can read them.
import { join } from "node:path";
import { isRunning, StateFile } from "#system";

/** Written by the host once it listens. */
export interface Address {
  pid: number;
  startedAtS: number;
  port: number;
  /** What a service has to say first. */
  token: string;
  /** What the host answers, since another program may have got the port of one that has ended. */
  proof: string;
}

/** Written by the keeper when a host has ended, or could not be started. */
export interface Ending {
  /** Of the host, if it came as far as listening. */
  pid?: number;
  reason: string;
  /** After a crash, the next host is worth waiting for. */
  isCrash: boolean;
}

export class HostFiles {
  readonly address: StateFile<Address>;
  readonly ending: StateFile<Ending>;
  /** Held by the host, so that two launchers on one PC start only one. */
  readonly lock: string;
  /** The host's last words, or those of Python's faulthandler. */
  readonly report: string;

  constructor(readonly folder: string) {
    this.address = new StateFile(join(folder, "address.json"));
    this.ending = new StateFile(join(folder, "ending.json"));
    this.lock = join(folder, "lock");
    this.report = join(folder, "report.txt");
  }

  liveAddress(): Address | undefined {
    const address = this.address.read() as Address | undefined;
    return address && isRunning(address.pid, address.startedAtS) ? address : undefined;
  }
}
