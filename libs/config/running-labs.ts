// Each launcher leaves a note, by which clients on the same PC find its broker.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { readCredentials, type Credentials } from "#access";
import { LabrigError, log, messageOf } from "#base";
import {
  cacheDir,
  configDir,
  DEFAULT_PORTS,
  isRunning,
  removeIfPossible,
  replaceFileSync,
  startTicksOf,
  StateFile,
  VERSION,
} from "#system";

interface Note {
  broker: string;
  dataDir: string;
  pluginsDir?: string;
  credentialsPath?: string;
  configPath?: string;
  /** Absent for a lab with no gateway. */
  consoleUrl?: string;
  /** As host:port, for the Python client. Absent likewise. */
  grpcAddress?: string;
  labrigVersion?: string;
  pid: number;
  pidStartTicks?: number;
  startedAtS: number;
}

const notesDir = (): string => join(cacheDir(), "running");

/** Returns the function that takes the note away. */
export function announceLab(lab: Omit<Note, "labrigVersion" | "pid" | "pidStartTicks" | "startedAtS">): () => void {
  const path = join(notesDir(), `${process.pid}.json`);
  const launcher = { pid: process.pid, pidStartTicks: startTicksOf(process.pid), startedAtS: Date.now() / 1000 };
  try {
    // The address may hold a password.
    replaceFileSync(path, JSON.stringify({ version: 1, labrigVersion: VERSION, ...lab, ...launcher }), {
      mode: 0o600,
      fsync: false,
    });
  } catch (error) {
    log(`Clients on this PC will need --broker to find this lab: ${messageOf(error)}`);
    return () => undefined;
  }
  return () => removeIfPossible(path);
}

/** The notes of the labs that run on this PC. */
export function labNotes(): Partial<Note>[] {
  let files: string[];
  try {
    files = readdirSync(notesDir()).filter((file) => /^\d+\.json$/.test(file));
  } catch {
    return [];
  }
  return files.flatMap((file) => {
    const path = join(notesDir(), file);
    const note = new StateFile<Note>(path).read() ?? {};
    if (isRunning(note.pid ?? 0, note.startedAtS ?? 0, note.pidStartTicks)) return note;
    removeIfPossible(path);
    return [];
  });
}

const distinct = (values: (string | undefined)[]): string[] =>
  [...new Set(values.flatMap((each) => each ?? []))].sort();

/** What the labs on this PC have noted for this field, without repeats. */
export function runningLabs(field: "broker" | "dataDir" | "credentialsPath"): string[] {
  return distinct(labNotes().map((note) => note[field]));
}

/** Those of the lab with this broker, if it runs on this PC, and otherwise of all that do. */
export function pluginsFolders(broker = process.env.LABRIG_BROKER ?? ""): string[] {
  const address = (url: string): string => url.replace(/^\w+:\/\//, "").replace(/^localhost:/, "127.0.0.1:");
  const all = labNotes();
  const chosen = all.filter((note) => address(note.broker ?? "") === address(broker));
  return distinct((chosen.length > 0 ? chosen : all).map(({ pluginsDir }) => pluginsDir));
}

/** Where `labrig join` keeps a client's credentials. */
export function clientCredentialsPath(): string {
  return join(configDir(), "client.credentials");
}

/** Those that `LABRIG_CREDENTIALS` names, or those of a lab on this PC, or those with which this user has joined one. */
export function findCredentials(): Credentials | undefined {
  const path =
    process.env.LABRIG_CREDENTIALS || [...runningLabs("credentialsPath"), clientCredentialsPath()].find(existsSync);
  return path === undefined ? undefined : readCredentials(path);
}

/** An address with a password in it, or without TLS, is not that of a lab with credentials. */
function credentialsFor(url: string | undefined): Credentials | undefined {
  return !url || /^tls:[^@]*$/.test(url) ? findCredentials() : undefined;
}

/** The broker that a client should use: the one given, `LABRIG_BROKER`, that of the lab on this PC, or that of the lab it has joined. */
export function findBroker(
  given?: string,
  credentialsPath = process.env.LABRIG_CREDENTIALS,
): { url: string; credentials?: Credentials } {
  const running = credentialsPath ? [] : runningLabs("broker");
  const named = given ?? (process.env.LABRIG_BROKER || undefined);
  if (!named && running.length > 1)
    throw new LabrigError(
      "invalid_argument",
      `Several labs are running on this PC. Choose one with --broker or LABRIG_BROKER: ${running.map((url) => url.replace(/[^/]*@/, "")).join(" or ")}. If one of them has ended, delete its file in ${notesDir()}.`,
    );
  const url = named ?? running[0];
  const path = credentialsPath || labNotes().find(({ broker }) => broker === url)?.credentialsPath;
  const credentials = path ? readCredentials(path) : credentialsFor(url);
  const joined = credentials?.brokers.map((broker) => `tls://${broker}`).join();
  return { url: url ?? joined ?? `nats://127.0.0.1:${DEFAULT_PORTS.broker}`, credentials };
}
