// Reads frames over gRPC when its parent says so, and reports how far it has got.
import { grpcReceiver } from "./grpc-receiver.js";
import { knownPages, Tally } from "./tally.js";

const REPORT_EVERY_MS = 50;
const [port, side] = process.argv.slice(2).map(Number);
const known = knownPages(side);
let close, reporting;

process.on("disconnect", () => process.exit());
process.on("message", async (order) => {
  if (order === "close") {
    clearInterval(reporting);
    close();
    return process.send({ closed: true });
  }
  const tally = new Tally(known);
  const report = () => process.send({ position: tally.position, gap: tally.gap });
  close = await grpcReceiver(port)(tally);
  reporting = setInterval(report, REPORT_EVERY_MS);
  report();
});
process.send({});
