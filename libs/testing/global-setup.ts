import { findNatsServer } from "../broker/index.js";

/** Found once, since each test lab has a cache of its own and would fetch it again. */
export default async function setUp() {
  process.env.LABRIG_NATS_SERVER = await findNatsServer();
  delete process.env.LABRIG_BROKER;
  // With it, Node reads all its root certificates at each start, and the tests start many processes.
  process.env.LABRIG_TEST_CA_CERTS = process.env.NODE_EXTRA_CA_CERTS ?? "";
  delete process.env.NODE_EXTRA_CA_CERTS;
}
