// What the machine does without labrig. Rates are in MB/s.
import { closeSync, openSync, rmSync, writeSync } from "node:fs";
import { join } from "node:path";
import { connect } from "nats";
import { startPeer } from "./lab.js";
import { medianMs } from "./report.js";

/** Both ends are bare processes. A reader in this one, with its larger heap, would be up to ten times slower. */
async function rateBetween(kind, broker) {
  const sender = await startPeer(kind, broker);
  const reader = await startPeer(`${kind}Reader`, broker ?? sender.ready.port);
  await Promise.all([reader.stop(), sender.stop()]);
  return reader.ready.rate;
}

export const bareNats = (broker) => rateBetween("nats", broker);
export const bareTcp = () => rateBetween("tcp");
export const bareGrpc = () => rateBetween("grpc");

export function plainWrites(folder, totalBytes) {
  const [path, block] = [join(folder, "plain"), Buffer.alloc(2 << 20, 7)];
  const file = openSync(path, "w");
  const startMs = performance.now();
  for (let written = 0; written < totalBytes;) written += writeSync(file, block);
  const rate = totalBytes / (performance.now() - startMs) / 1000;
  closeSync(file);
  rmSync(path);
  return rate;
}

/** Runs `work` with a function that gives the median time, in ms, of some bare requests and replies. */
export async function withRoundTrips(broker, work) {
  const [peer, nats] = [await startPeer("nats", broker), await connect({ servers: broker })];
  const roundTripMs = (count = 500) => medianMs(count, () => nats.request("ping"));
  await roundTripMs(5000);
  try {
    return await work(roundTripMs);
  } finally {
    await Promise.all([nats.close(), peer.stop()]);
  }
}
