// A Python filter's process, made to answer the same calls as the host of any other filter.
import { spawn } from "node:child_process";
import { dirname } from "node:path";
import { messageOf, onlyCleanup } from "#base";
import { dtypeOfNumpy, numpyName, type Block } from "#frames";
import { dumpCauseIn, dumpFrameIn, howToGetModule, mayBeHandled, type Python } from "#python";
import type { Channel } from "#system";
import { joined, type Outcome } from "../filter-host.js";
import { DEFAULT_LIMITS } from "../guard.js";
import { followProcess } from "../process-output.js";
import { encodeMessage, MessageReader, type Message } from "./wire.js";

/** Importing a large package for the first time is slow. This is just within labrig's own deadline for loading. */
const LOADING_S = 27;
/** For a cam-control filter's `cleanup`. */
const CLOSING_MS = 2000;
const RAN_TOO_LONG = "it ran for too long without returning. If that is no endless loop, raise timeout_s.";

export interface PythonSource {
  file: string;
  code: string;
  python: Python;
}

interface ImageInfo {
  index: number;
  timestampS: number;
  shape: [height: number, width: number];
  dtype: string;
}

/** It has one of `result`, `outcome` and `fault`. */
interface Answer {
  id: number;
  result?: unknown;
  outcome?: Omit<Outcome, "images"> & { images: ImageInfo[] };
  fault?: { message: string; missingModule: string | null; inputs: string[] };
}

function encodeCall({ id, method, args }: Parameters<Channel["post"]>[0], code: string): Uint8Array[] {
  if (method === "describe") return encodeMessage({ id, method, code });
  if (method === "loadFilter") return encodeMessage({ id, method, code, values: args[1], filterId: args[2] });
  if (method !== "push") return encodeMessage({ id, method, values: args[0] });
  const [block, emitEach] = args as [Block, boolean];
  const { firstIndex, timestampS, periodS, count, height, width } = block;
  const frames = { firstIndex, timestampS, periodS, shape: [count, height, width], dtype: numpyName(block.dtype) };
  return encodeMessage({ id, method, emitEach, ...frames, origin: JSON.stringify(block.label ?? {}) }, [block.bytes]);
}

function blockFrom(image: ImageInfo, bytes: Uint8Array, input: Pick<Block, "acquisitionId" | "periodS">): Block {
  const { index: firstIndex, timestampS, shape } = image;
  const [height, width] = shape;
  return { ...input, firstIndex, timestampS, count: 1, height, width, dtype: dtypeOfNumpy(image.dtype)!, bytes };
}

/** Words a crash or a time-out, with the innermost line of the filter's file. */
function faultReader(file: string): (line: string) => string | undefined {
  let cause: string | undefined;
  let place: string | undefined;
  return (line) => {
    const dumped = dumpCauseIn(line);
    if (dumped && !mayBeHandled(dumped))
      cause ??= dumped.kind === "crash" ? `it crashed (${dumped.text}).` : RAN_TOO_LONG;
    if (!cause) return undefined;
    const frame = dumpFrameIn(line);
    if (frame?.path === file) place ??= `${file}, line ${frame.line}`;
    return `${place ?? file}: ${cause}`;
  };
}

/** `inputs` gets the files that a failure passed through. */
export function startPythonProcess({ file, code, python }: PythonSource, inputs?: Set<string>): Channel {
  const limits = [DEFAULT_LIMITS.timeoutS, DEFAULT_LIMITS.memoryMb, LOADING_S].map(String);
  const child = spawn(python.executable, python.argsFor("labrig.filter._host", file, ...limits), {
    cwd: dirname(file),
    env: python.env,
    windowsHide: true,
  });
  const onProcessEnd = followProcess(child, file, [child.stderr], faultReader(file));
  const ended = new Promise<string>((resolve) => onProcessEnd(resolve));
  // The process's own end tells the cause.
  child.stdin.on("error", onlyCleanup);
  let input = { acquisitionId: 0, periodS: 0 };
  /** For each call that has no answer yet, the frames that its images are made from. */
  const inputOfCall = new Map<number, typeof input>();

  const translate = ({ header, parts }: Message): object => {
    const { id, result, outcome, fault } = header as Answer;
    const source = inputOfCall.get(id)!;
    inputOfCall.delete(id);
    if (fault) {
      for (const path of fault.inputs) inputs?.add(path);
      const remedy = fault.missingModule ? `. ${howToGetModule(fault.missingModule)}` : "";
      return { id, error: { code: "invalid_argument", message: fault.message + remedy } };
    }
    if (!outcome) return { id, result };
    const images = outcome.images.map((image, at) => blockFrom(image, parts[at]!, source));
    return { id, result: { ...outcome, images: joined(images) } };
  };

  return {
    post(call) {
      if (call.method === "push") {
        const { acquisitionId, periodS } = call.args[0] as Block;
        input = { acquisitionId, periodS };
      }
      inputOfCall.set(call.id, input);
      child.stdin.cork();
      for (const piece of encodeCall(call, code)) child.stdin.write(piece);
      child.stdin.uncork();
    },
    listen(onMessage, onEnd) {
      const reader = new MessageReader();
      child.stdout.on("data", (chunk: Buffer) => {
        try {
          for (const message of reader.read(chunk)) onMessage(translate(message) as never);
        } catch (error) {
          child.stdout.destroy();
          child.kill("SIGKILL");
          onEnd(`${file}: ${messageOf(error)}.`);
        }
      });
      void ended.then(onEnd);
    },
    async end() {
      child.stdin.end();
      const deadline = setTimeout(() => child.kill("SIGKILL"), CLOSING_MS);
      await ended;
      clearTimeout(deadline);
    },
  };
}
