// Runs Python for a short task, such as pip, and gathers what it prints.
import { spawn } from "node:child_process";
import { LabrigError } from "#base";

const MAX_OUTPUT_CHARS = 1 << 20;

export interface RunOptions {
  env: NodeJS.ProcessEnv;
  timeoutMs: number;
  /** Gets the output as it comes. */
  onOutput?: (text: string) => void;
}

/** A program that cannot be started counts as one that failed. One that overruns is ended, with the error `timeout`. */
export function run(command: string, args: string[], options: RunOptions): Promise<{ ok: boolean; output: string }> {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, { env: options.env, stdio: ["ignore", "pipe", "pipe"], windowsHide: true });
    const kill = (): void => void child.kill("SIGKILL");
    const deadline = setTimeout(() => {
      kill();
      reject(new LabrigError("timeout", `${command} had not finished after ${options.timeoutMs / 1000} s.`));
    }, options.timeoutMs);
    // A pip that outlived labrig would write into an environment that the next start makes anew.
    process.once("exit", kill);

    let output = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => {
        output = (output + text).slice(-MAX_OUTPUT_CHARS);
        options.onOutput?.(text);
      });
    }
    child.on("error", ({ message }) => {
      output += message;
    });
    child.on("close", (code) => {
      clearTimeout(deadline);
      process.off("exit", kill);
      resolve({ ok: code === 0, output });
    });
  });
}

/** The line of Python's output that gives the cause of a failure: its last exception, or else the last of all. */
export function causeIn(output: string): string {
  const lines = output.trim().split(/\r?\n/);
  return (lines.findLast((line) => /^[\w.]+Error: /.test(line)) ?? lines.at(-1)!).slice(0, 300);
}
