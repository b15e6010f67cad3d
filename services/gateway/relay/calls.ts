// What gRPC and HTTP have in common: the way of a call to its device.
import type { DescMethod } from "@bufbuild/protobuf";
import { checkKind, decodeRequest, relay, stopAll, type Bus } from "#bus";
import { ChunkService, deviceKindOf, DeviceService, encode } from "#contract";
import { passCredit } from "./chunks.js";

const { listDevices, stopAll: stopAllCall } = DeviceService.method;

/** The calls that the gateway answers itself, since they go to no single device. */
const LAB_CALLS = new Map<DescMethod, (bus: Bus, request: Uint8Array) => Promise<Uint8Array> | Uint8Array>([
  [ChunkService.method.grantCredit, passCredit],
  [listDevices, async (bus) => encode(listDevices.output, { devices: await bus.directory.list() })],
  [stopAllCall, async (bus) => encode(stopAllCall.output, { stopped: await stopAll(bus) })],
]);

export async function answer(bus: Bus, method: DescMethod, request: Uint8Array): Promise<Uint8Array> {
  const labCall = LAB_CALLS.get(method);
  if (labCall) return labCall(bus, request);
  const { kind = "", device = "" } = decodeRequest(method.input, request) as { kind?: string; device?: string };
  const address = await bus.directory.resolve(checkKind(deviceKindOf(method.parent) ?? kind), device);
  return relay(bus.commands, address, method, request);
}
