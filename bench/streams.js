// The highest rate at which each kind of client gets every frame.
import { bareGrpc, bareNats, bareTcp } from "./kit/baselines.js";
import { knownFrames, sdkReceiver, startGrpcReader, streamTrial, tcpReceiver } from "./kit/frames.js";
import { withLab } from "./kit/lab.js";
import { startPythonReader } from "./kit/python-reader.js";
import { figure, report, topRate } from "./kit/report.js";

const SIDE = 1024;
const known = await knownFrames(SIDE);
const wanted = new RegExp(process.env.LABRIG_BENCH_ROWS ?? "");
const ONE = { n: 1, restMs: 1 };
const ALL = { n: null, restMs: 10 };

/** The baseline is measured before and after, since a shared machine's speed drifts. */
function row(title, { baseline, start, atLeast, shared = false }) {
  if (!wanted.test(title)) return NaN;
  return withLab(
    { flags: ["--replay", known.path, ...(shared ? ["--shared-memory"] : [])] },
    async ({ lab, ready, pids }) => {
      const camera = await lab.camera();
      const client = await start(camera, ready);
      const holds = streamTrial(known, [[camera, client.receiver]], { ...pids, receiver: client.pid ?? process.pid });
      // The ring's first round is dearer, since its memory is fresh.
      await holds(100, 4);
      const before = await baseline(ready.broker);
      const rate = await topRate(before, holds);
      client.stop?.();
      const costs = Object.entries(holds.cores).filter(([, cores]) => cores > 0.03);
      const note = `(core-s per GB: ${costs.map(([name, cores]) => `${name} ${figure((cores * 1000) / rate)}`).join(", ")})`;
      report(title, rate, (before + (await baseline(ready.broker))) / 2, "MB/s", { atLeast, note });
      return rate;
    },
  );
}

const overTcp = (reads) => (_, ready) => ({ receiver: tcpReceiver(ready.tcp, reads) });

const overSdk = (reuseMemory) => (camera) => ({ receiver: sdkReceiver(camera, { reuseMemory }) });
const fresh = overSdk(false);
const reusing = overSdk(true);

const sdk = await row("SDK client, over NATS", { baseline: bareNats, start: fresh, atLeast: 0.95 });
await row("SDK client with reuseMemory, over NATS", { baseline: bareNats, start: reusing, atLeast: 0.95 });
await row("TCP client, over NATS, a frame at a time", { baseline: bareNats, start: overTcp(ONE), atLeast: 0.75 });
await row("TCP client, over NATS, the whole buffer", { baseline: bareNats, start: overTcp(ALL), atLeast: 0.75 });
await row("SDK client with reuseMemory, shared memory", { baseline: bareTcp, start: reusing, shared: true });
await row("TCP client, shared memory, a frame at a time", {
  baseline: bareTcp,
  start: overTcp(ONE),
  atLeast: 0.7,
  shared: true,
});
await row("TCP client, shared memory, the whole buffer", {
  baseline: bareTcp,
  start: overTcp(ALL),
  atLeast: 0.7,
  shared: true,
});
await row("gRPC client", {
  baseline: async () => Math.min(await bareGrpc(), sdk || Infinity),
  start: (_, ready) => startGrpcReader(ready.grpc, SIDE),
  atLeast: 0.7,
});
await row("Python client, shared memory", {
  baseline: bareTcp,
  start: (_, ready) => startPythonReader(ready.grpc, known, "memory"),
  atLeast: 0.5,
});
await row("Python client, over NATS and gRPC", {
  baseline: bareGrpc,
  start: (_, ready) => startPythonReader(ready.grpc, known, "network"),
});
