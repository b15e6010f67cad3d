// A stream's newest frame as a file.
import { promisify } from "node:util";
import { crc32, deflate } from "node:zlib";
import type { FastifyReply } from "fastify";
import { LabrigError, quote } from "#base";
import type { Bus } from "#bus";
import { bytesOf, isBayer, pixelsOf, type Block } from "#frames";
import { demosaic, statisticsOf } from "#frames/view";
import { newestFrame } from "#frames/transport";
import { encodeDirectories, encodeHeader, HEADER_BYTES } from "#storage";
import { frameSource } from "../relay/streams.js";
import { flagOf, queryOf } from "./requests.js";

const FRAME_DEADLINE_MS = 5000;
/** Each holds a frame in memory. */
const MAX_IN_PROGRESS = 16;
const PNG_COLOR_TYPES = { grey: 0, rgb: 2 };
let inProgress = 0;

function encodeTiff(frame: Block): Buffer {
  const padding = Buffer.alloc(frame.bytes.length % 2);
  const offset = HEADER_BYTES + frame.bytes.length + padding.length;
  const directory = encodeDirectories({
    format: frame,
    big: false,
    count: 1,
    offset,
    pixelOffsetOf: () => HEADER_BYTES,
  });
  return Buffer.concat([encodeHeader(offset, false), frame.bytes, padding, directory]);
}

function stretched(frame: Block): Block {
  const pixels = pixelsOf(frame.dtype, frame.bytes);
  const { low, high } = statisticsOf(pixels);
  const levels = new Uint8ClampedArray(pixels.length);
  const gain = 255 / (high - low || 1);
  for (let at = 0; at < levels.length; at++) levels[at] = (pixels[at]! - low) * gain;
  return { ...frame, dtype: "u8", bitDepth: undefined, bytes: new Uint8Array(levels.buffer) };
}

/** A PNG has no place for a Bayer pattern. */
function demosaiced(frame: Block): Block {
  if (!isBayer(frame.color)) return frame;
  const rgb = demosaic(frame, frame.color, { x0: 0, y0: 0, x1: frame.width, y1: frame.height });
  return { ...frame, color: "rgb", bytes: bytesOf(rgb) };
}

/** Written here because PNG libraries compress on the main thread, where a stop would wait for them. */
async function encodePng({ dtype, color, width, height, bytes }: Block): Promise<Buffer> {
  if (dtype !== "u8" && dtype !== "u16")
    throw new LabrigError(
      "invalid_argument",
      `A PNG cannot hold ${dtype} pixels. Add levels=auto, or ask for frame.tiff.`,
    );
  const rowBytes = bytes.length / height;
  const rows = Buffer.alloc(height * (1 + rowBytes));
  for (let y = 0; y < height; y++) {
    const row = rows.subarray(y * (1 + rowBytes) + 1, (y + 1) * (1 + rowBytes));
    row.set(bytes.subarray(y * rowBytes, (y + 1) * rowBytes));
    if (dtype === "u16") row.swap16();
  }
  const number = (value: number): Buffer => Buffer.from(Uint32Array.of(value).buffer).swap32();
  const chunk = (type: string, data: Buffer): Buffer[] => [
    number(data.length),
    Buffer.from(type),
    data,
    number(crc32(data, crc32(type))),
  ];
  const layout = Buffer.of(dtype === "u8" ? 8 : 16, color ? PNG_COLOR_TYPES.rgb : PNG_COLOR_TYPES.grey, 0, 0, 0);
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    ...chunk("IHDR", Buffer.concat([number(width), number(height), layout])),
    ...chunk("IDAT", await promisify(deflate)(rows, { level: 1 })),
    ...chunk("IEND", Buffer.of()),
  ]);
}

export async function sendImage(
  bus: Bus,
  format: "png" | "tiff",
  query: unknown,
  reply: FastifyReply,
): Promise<unknown> {
  const { kind, device, stream, levels, ...flags } = queryOf(query, ["device", "kind", "stream", "levels", "color"]);
  const color = flagOf("color", flags.color);
  if (!["", "raw", "auto"].includes(levels))
    throw new LabrigError("invalid_argument", `levels must be raw or auto, not ${quote(levels)}.`);
  if (inProgress >= MAX_IN_PROGRESS)
    throw new LabrigError("busy", `The gateway is making ${MAX_IN_PROGRESS} images. Let them finish first.`);
  inProgress++;
  try {
    const address = await frameSource(bus, kind, device);
    const hint = "Start the camera first, or wait for its first frame with the present settings.";
    const frame = await newestFrame(bus.pixels, address, stream, FRAME_DEADLINE_MS, hint, { color });
    const image = levels === "auto" ? stretched(frame) : frame;
    const file = format === "png" ? await encodePng(demosaiced(image)) : encodeTiff(image);
    if (frame.color) reply.header("labrig-color", frame.color);
    return reply
      .type(`image/${format}`)
      .header("labrig-acquisition-id", frame.acquisitionId)
      .header("labrig-frame-index", frame.firstIndex)
      .header("labrig-timestamp-s", frame.timestampS)
      .send(file);
  } finally {
    inProgress--;
  }
}
