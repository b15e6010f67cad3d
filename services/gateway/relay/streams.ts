import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { LabrigError, MiB, withDeadline } from "#base";
import { checkKind, decodeRequest, watchEvents, type Address, type Bus } from "#bus";
import { ChunkService, DeviceService, encode, FramesService, traitsOf } from "#contract";
import { MAX_BLOCK_FRAMES, numpyName, sliceBlock, type CameraStamps } from "#frames";
import { FrameStream } from "#frames/transport";
import { ChunkRelay } from "./chunks.js";
import type { Outflow } from "./writing.js";

/** Well within the 4 MB that clients take by default. */
const PIECE_BYTES = MiB;
/** The stamps of a block of the most frames, at 18 bytes each, and the other fields. */
const MAX_FIELDS_BYTES = 18 * MAX_BLOCK_FRAMES + 256;
const MAX_UNSENT_EVENTS = 1000;
/** A client that takes nothing for this long has its stream ended. */
const STALL_DEADLINE_MS = 10 * 60_000;

export async function frameSource(bus: Bus, kind: string, device: string): Promise<Address> {
  const address = await bus.directory.resolve(checkKind(kind || "camera"), device);
  if (traitsOf(address.kind).hasFrames) return address;
  throw new LabrigError("invalid_argument", `A ${kind} has no frames. Ask a camera or its filters.`);
}

/** Fields may come in any order, so the pixels can follow the rest. The encoder would copy them into fresh memory. */
function withPixels(memory: Uint8Array, fields: Uint8Array, pixels: Uint8Array): Uint8Array {
  const { number } = FramesService.method.streamFrames.output.field.data;
  const head = new BinaryWriter().raw(fields).tag(number, WireType.LengthDelimited).uint32(pixels.length).finish();
  memory.set(head);
  memory.set(pixels, head.length);
  return memory.subarray(0, head.length + pixels.length);
}

/** Written here because the contract's encoder takes numbers, which cannot hold every nanosecond of a clock. */
function withStamps(fields: Uint8Array, { counters, clocksNs }: CameraStamps): Uint8Array {
  const { cameraCounters, cameraClocksNs } = FramesService.method.streamFrames.output.field;
  const writer = new BinaryWriter().raw(fields);
  if (counters) {
    writer.tag(cameraCounters.number, WireType.LengthDelimited).fork();
    for (const counter of counters) writer.uint64(counter);
    writer.join();
  }
  if (clocksNs) {
    const littleEndian = new Uint8Array(clocksNs.buffer, clocksNs.byteOffset, clocksNs.byteLength);
    writer.tag(cameraClocksNs.number, WireType.LengthDelimited).bytes(littleEndian);
  }
  return writer.finish();
}

async function streamFrames(bus: Bus, request: Uint8Array, outflow: Outflow): Promise<void> {
  const { input, output } = FramesService.method.streamFrames;
  const { kind, device, stream, mode, maxFrames, color, stamps } = decodeRequest(input, request);
  const address = await frameSource(bus, kind, device);
  const frames = await FrameStream.open(bus.pixels, address, {
    stream,
    mode: mode === "newest" ? mode : "every",
    color,
    stamps,
  });
  void outflow.gone.then(() => frames.close());
  outflow.open();
  const memory = Buffer.allocUnsafeSlow(MAX_FIELDS_BYTES + PIECE_BYTES);
  let wanted = maxFrames || Infinity;
  for await (const whole of frames) {
    const { bytes, dtype, stamps: ofBlock, ...block } = sliceBlock(whole, 0, Math.min(whole.count, wanted));
    for (let offsetBytes = 0; offsetBytes < bytes.length; offsetBytes += PIECE_BYTES) {
      const data = bytes.subarray(offsetBytes, offsetBytes + PIECE_BYTES);
      const last = offsetBytes + data.length === bytes.length;
      let fields = encode(output, { ...block, dtype: numpyName(dtype), offsetBytes, last });
      if (last && ofBlock) fields = withStamps(fields, ofBlock);
      // A slow client thus holds back its credit, and nothing piles up here.
      await withDeadline(
        outflow.write(withPixels(memory, fields, data)),
        STALL_DEADLINE_MS,
        "The client has read nothing for ten minutes.",
      );
    }
    frames.recycle(whole);
    wanted -= block.count;
    if (wanted === 0) return;
  }
}

async function streamChunks(bus: Bus, request: Uint8Array, outflow: Outflow): Promise<void> {
  const { kind, device, open = {} } = decodeRequest(ChunkService.method.streamChunks.input, request);
  const address = await frameSource(bus, kind, device);
  await new ChunkRelay(bus, address, outflow).run(open);
}

async function streamEvents(bus: Bus, request: Uint8Array, outflow: Outflow): Promise<void> {
  const { input, output } = DeviceService.method.watchEvents;
  const { kind, device } = decodeRequest(input, request);
  const address = await bus.directory.resolve(checkKind(kind), device);
  let unsent = 0;
  let missed = 0;
  const unwatch = watchEvents(bus.commands, address, (event) => {
    if (unsent >= MAX_UNSENT_EVENTS) return void missed++;
    unsent++;
    void outflow.write(encode(output, { event, missed })).then(() => unsent--);
    missed = 0;
  });
  try {
    await bus.commands.flush();
    outflow.open();
    await outflow.gone;
  } finally {
    unwatch();
  }
}

export const STREAMS = new Map<object, typeof streamFrames>([
  [FramesService.method.streamFrames, streamFrames],
  [ChunkService.method.streamChunks, streamChunks],
  [DeviceService.method.watchEvents, streamEvents],
]);
