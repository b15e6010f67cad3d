// Words the end of a host for its user. python/src/labrig/_host has the exit codes and the report's forms.
import { dumpCauseIn, dumpFrameIn, howToGetModule } from "#python";
import type { Ending } from "./host-files.js";

export const EXIT_ANOTHER_RUNS = 72;
const EXIT_CANNOT_OPEN = 71;
const OWN_WORDS = "labrig:";
const MAX_FRAMES = 12;
const OWN_FRAME = /[\\/]labrig[\\/]_|[\\/]threading\.py"|File "<(frozen|string)/;

export interface Exit {
  code: number | null;
  signal: string | null;
  report: string;
  /** The last lines of its standard error. */
  output: string[];
}

/** faulthandler lists every thread, with the most recent call first. Only those that were in the driver are kept. */
function tracebacksIn(dump: string): string[] {
  const threads = dump.split(/^(?=Current thread|Thread )/m).slice(1);
  const current = threads.filter((thread) => thread.startsWith("Current"));
  return (current.length > 0 ? current : threads).flatMap((thread) => {
    const frames = thread.split("\n").filter((line) => dumpFrameIn(line));
    const firstOwn = frames.findIndex((frame) => OWN_FRAME.test(frame) && !frame.includes("threading.py"));
    const drivers = (firstOwn < 0 ? frames : frames.slice(0, firstOwn)).filter((frame) => !OWN_FRAME.test(frame));
    return drivers.length > 0 ? ["Traceback (most recent call last):", ...drivers.slice(0, MAX_FRAMES).reverse()] : [];
  });
}

function crashOf({ code, signal, report, output }: Exit): string[] {
  // On Windows the report may begin with exceptions that a library has handled.
  const lines = report.split(/\r?\n/);
  const lastAt = lines.findLastIndex((line) => dumpCauseIn(line));
  const dumped = dumpCauseIn(lines[lastAt] ?? "");
  if (!dumped) return [`ended abruptly (${signal ?? `exit code ${code}`}).`, ...output];
  const cause = dumped.kind === "crash" ? `crashed: ${dumped.text}.` : "hung in a call that holds up all of Python.";
  return [cause, ...tracebacksIn(lines.slice(lastAt).join("\n"))];
}

/** Adds to the error of a missing module how to install it. */
export function withRemedy(failure: string): string {
  const missing = /^ModuleNotFoundError: No module named '([\w.]+)'$/m;
  return failure.replace(missing, (headline, module: string) => `${headline}. ${howToGetModule(module)}`);
}

/** `title` is such as "The Python driver my_camera:MyCamera". */
export function endingOf(title: string, exit: Exit): Ending {
  if (!exit.report.startsWith(OWN_WORDS)) return { reason: `${title} ${crashOf(exit).join("\n")}`, isCrash: true };
  const words = exit.report.slice(OWN_WORDS.length).replaceAll("\r\n", "\n");
  if (exit.code === EXIT_CANNOT_OPEN) return { reason: withRemedy(words), isCrash: false };
  return { reason: `${title} ${words}`, isCrash: true };
}
