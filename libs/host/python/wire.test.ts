import fc from "fast-check";
import { expect, test } from "vitest";
import { requirementsOf } from "./examine.js";
import { encodeMessage, MessageReader } from "./wire.js";

test("messages are read whole after Python's own chatter, however the pipe cuts them", () => {
  const pixels = [Buffer.from([1, 2, 3]), Buffer.from([4])];
  const stream = Buffer.concat([
    Buffer.from("A banner from sitecustomize\n\0labrig-filter\0"),
    ...encodeMessage({ id: 1, value: { $number: "-Infinity" } }, pixels),
    ...encodeMessage({ id: 2 }),
  ]);
  fc.assert(
    fc.property(fc.integer({ min: 1, max: stream.length }), (size) => {
      const reader = new MessageReader();
      const messages = [];
      for (let at = 0; at < stream.length; at += size) messages.push(...reader.read(stream.subarray(at, at + size)));
      expect(messages).toEqual([
        { header: { id: 1, value: -Infinity, parts: 2 }, parts: pixels },
        { header: { id: 2, parts: 0 }, parts: [] },
      ]);
    }),
  );
});

test("a file gets those of cam-control's packages that it always imports", () => {
  const code =
    "import os, scipy.ndimage\nfrom pandas import x\n# import imageio\ntry:\n    import numba\nimport numbat";
  expect(requirementsOf(code)).toEqual(["scipy", "pandas"]);
});
