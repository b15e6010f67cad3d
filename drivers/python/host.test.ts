import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadLabConfig } from "#config";
import type { Delivery, FrameSink } from "#devices";
import { DRIVERS } from "#drivers";
import { defer, tempDir, until } from "#testing";
import { FrameIntake } from "./frame-intake.js";
import { endingOf } from "./last-words.js";

function load(config: string) {
  const path = join(tempDir(), "lab.toml");
  writeFileSync(path, config);
  return loadLabConfig({ config: path }, DRIVERS);
}

test("args may hold any plain data, and a file's name is no class", async () => {
  const table = '[stages.xy]\ndriver = "python"\n';
  const { stages } = await load(`${table}class = "a.b:C"\nargs = { on = true, ids = [1, 2], more = { empty = "" } }`);
  expect(stages.xy!.traits.python!.args).toEqual({ on: true, ids: [1, 2], more: { empty: "" } });
  await expect(load(`${table}class = "stage.py:C"`)).rejects.toThrow(/expected a module without \.py and a class/);
});

test("the devices of a group have to agree on its class and args", async () => {
  const member = (table: string, port: string) =>
    `[${table}]\ndriver = "python"\nclass = "a:B"\ngroup = "scope"\nargs = { port = "${port}" }\n`;
  await expect(load(member("stages.xy", "COM3") + member("instruments.lamp", "COM4"))).rejects.toThrow(
    /instruments\.lamp\.group .*the same class, args.* as stage xy/,
  );
});

test("a crash on Windows is told by its last exception, with the driver's frames in Python's usual order", () => {
  const report = String.raw`Windows fatal exception: code 0x8001010d

Current thread 0x01 (most recent call first):
  File "C:\lab\cam.py", line 5 in __init__
Windows fatal exception: access violation

Thread 0x02 (most recent call first):
  File "C:\lab\cam.py", line 30 in watch

Current thread 0x01 (most recent call first):
  File "C:\lab\acme.py", line 9 in grab
  File "C:\lab\cam.py", line 20 in capture
  File "C:\labrig\python\src\labrig\_host\lane.py", line 80 in _run
`.replaceAll("\n", "\r\n");
  expect(endingOf("It", { code: 3221225477, signal: null, report, output: [] }).reason.split("\n")).toEqual([
    "It crashed: access violation.",
    "Traceback (most recent call last):",
    String.raw`  File "C:\lab\cam.py", line 20 in capture`,
    String.raw`  File "C:\lab\acme.py", line 9 in grab`,
  ]);
});

test("while the recorder is behind, frames keep their slots, and a crash is told only after them", async () => {
  const path = join(tempDir(), "slots");
  writeFileSync(path, Uint8Array.of(10, 11, 12));
  const sent: object[] = [];
  const seen: unknown[] = [];
  const claimed = new Uint8Array(1);
  let hasRoom = false;
  const sink: FrameSink = {
    maxFrames: 1,
    hasRoom: () => hasRoom,
    claim: () => claimed,
    commit: ({ firstIndex }: Delivery) => seen.push({ index: firstIndex, pixel: claimed[0] }),
    fail: (error) => seen.push((error as Error).message),
  };
  const intake = new FrameIntake({ send: (message) => sent.push(message) });
  defer(() => intake.close());
  intake.begin(sink, (why) => seen.push(why));
  intake.take({ slots: { path, count: 3 } });
  intake.take({ frame: [0, 0, 1, null, null] });
  intake.take({ tally: ["incomplete", 1] });
  intake.take({ frame: [1, 2, 1, null, null] });
  intake.take({ failed: { message: "It crashed." } });
  expect({ sent, seen }).toEqual({ sent: [], seen: [] });

  hasRoom = true;
  await until(() => seen.length === 4, "the frames");
  expect(seen).toEqual([{ index: 0, pixel: 10 }, "incomplete", { index: 2, pixel: 11 }, "It crashed."]);
  expect(sent).toHaveLength(2);
});
