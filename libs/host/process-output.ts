// What a process of user code prints, and why it ended.
import type { ChildProcess } from "node:child_process";
import { basename, dirname } from "node:path";
import type { Readable } from "node:stream";
import { log } from "#base";
import { LAST_WORD } from "./guard.js";

const MAX_LINES_A_SECOND = 20;
const MAX_LINE_LENGTH = 4096;

/** Passes on what the user's code prints, but not so fast that a print for each frame would drown the log. */
function printer(name: string): (line: string) => void {
  let second = 0;
  let printed = 0;
  let dropped = 0;
  return (line) => {
    const now = Math.floor(performance.now() / 1000);
    if (now !== second) {
      if (dropped > 0) log(`${name}: (${dropped} more lines)`);
      second = now;
      printed = 0;
      dropped = 0;
    }
    if (printed < MAX_LINES_A_SECOND) {
      log(`${name}: ${line}`);
      printed++;
    } else dropped++;
  };
}

/**
 * Logs what the process prints. `faultIn` knows the lines in which its language's runtime reports a crash, and gives
 * the cause. Returns the function that takes a listener for the process's end.
 */
export function followProcess(
  child: ChildProcess,
  file: string,
  outputs: Readable[],
  faultIn: (line: string) => string | undefined,
): (onEnd: (cause: string) => void) => void {
  const print = printer(basename(file));
  let lastWord: string | undefined;
  let fault: string | undefined;
  const onLine = (line: string): void => {
    if (line.startsWith(LAST_WORD)) lastWord = line.slice(LAST_WORD.length).trimEnd();
    fault = faultIn(line) ?? fault;
    if (!lastWord && !fault && /[^#\s]/.test(line)) print(line);
  };
  for (const output of outputs) {
    let rest = "";
    output.setEncoding("utf8").on("data", (text: string) => {
      const lines = (rest + text).split("\n").map((line) => line.slice(0, MAX_LINE_LENGTH));
      rest = lines.pop()!;
      lines.forEach(onLine);
    });
  }
  return (onEnd) => {
    const end = (fallback: string): void => {
      const cause = lastWord ?? fault ?? fallback;
      onEnd(cause.startsWith(dirname(file)) ? cause : `${file}: ${cause}`);
    };
    child.on("error", ({ message }) => end(`it could not be run (${message}).`));
    // Not "close", which never comes if the code has started a process that keeps the pipes.
    child.on("exit", (code, signal) =>
      setTimeout(() => end(`its process ended (${signal ?? `exit code ${code}`}).`), 50),
    );
  };
}
