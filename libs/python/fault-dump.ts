// Reads what Python's faulthandler writes when a process crashes, or when its timer runs out.

export type DumpCause = { kind: "crash"; text: string } | { kind: "timeout" };

/** The cause, if this line begins a dump. */
export function dumpCauseIn(line: string): DumpCause | undefined {
  const text = /^(?:Fatal Python error|Windows fatal exception): (.+)/.exec(line)?.[1]?.trim();
  if (text) return { kind: "crash", text };
  return /^Timeout \(\d+:\d\d:[\d.]+\)!/.test(line) ? { kind: "timeout" } : undefined;
}

/** On Windows, faulthandler also reports exceptions that a library goes on to handle. They have only a number. */
export function mayBeHandled(cause: DumpCause): boolean {
  return cause.kind === "crash" && cause.text.startsWith("code 0x");
}

/** The place, if this line is a frame of a stack. A dump has the innermost first. */
export function dumpFrameIn(line: string): { path: string; line: number } | undefined {
  const [, path, number] = /^ {2}File "(.+)", line (\d+)/.exec(line) ?? [];
  return path === undefined ? undefined : { path, line: Number(number) };
}
