// What the machine does without labrig. Rates are in MB/s.
import { once } from "node:events";
import { closeSync, openSync, rmSync, writeSync } from "node:fs";
import { connect as connectTcp } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Client, credentials } from "@grpc/grpc-js";
import { connect } from "nats";
import { startPeer } from "./lab.js";
import { medianMs } from "./report.js";

const [WARM_UP_MS, MEASURE_MS] = [500, 3000];

/** `begin` gets the function that counts bytes, and returns the one that ends the flow. */
async function rateOf(peer, begin) {
  let bytes = 0;
  const end = await begin((count) => (bytes += count));
  await sleep(WARM_UP_MS);
  const [startMs, before] = [performance.now(), bytes];
  await sleep(MEASURE_MS);
  const rate = (bytes - before) / (performance.now() - startMs) / 1000;
  await end();
  await peer.stop();
  return rate;
}

/** Two `nats` clients, with messages of 256 KiB and 4 MiB in flight. */
export async function bareNats(broker) {
  return rateOf(await startPeer("nats", broker), async (count) => {
    const nats = await connect({ servers: broker });
    let messages = 0;
    const onMessage = (_, { data }) => (count(data.length), ++messages % 4 === 0 && nats.publish("more"));
    const subscription = nats.subscribe("bytes", { callback: onMessage });
    for (let window = 0; window < 4; window++) nats.publish("more");
    return () => (subscription.unsubscribe(), nats.close());
  });
}

export async function bareTcp() {
  const peer = await startPeer("tcp");
  return rateOf(peer, async (count) => {
    const socket = connectTcp(peer.ready.port, "127.0.0.1").on("data", ({ length }) => count(length));
    await once(socket, "connect");
    return () => socket.destroy();
  });
}

export async function bareGrpc() {
  const peer = await startPeer("grpc");
  return rateOf(peer, (count) => {
    const [client, same] = [new Client(`127.0.0.1:${peer.ready.port}`, credentials.createInsecure()), (bytes) => bytes];
    const call = client.makeServerStreamRequest("/bare/Stream", same, same, Buffer.alloc(0));
    call.on("data", ({ length }) => count(length)).on("error", () => undefined);
    return () => (call.cancel(), client.close());
  });
}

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
