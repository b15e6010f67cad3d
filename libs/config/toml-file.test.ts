import { expect, test } from "vitest";
import { z } from "zod";
import { parseToml } from "./toml-file.js";

test.each([
  ["a key of very many parts", `${"a.".repeat(100_000)}a = 1`, "nested at most 32 deep"],
  ["a very long key", `${"b".repeat(100_000)} = 1`, /^a\.toml: b{497}\.\.\. is not a known key/],
  ["a unit", "a = 1.5 mm", "Write a number like 0.5"],
  ["a unit in a list", "a = [1, 2mm]", "Write a number like 0.5"],
  ["a decimal comma", "a = 1,5", "Write a number like 0.5"],
  ["a bare fraction", "a = .5", "Write a number like 0.5"],
  ["a tab in a list", 'a = ["x", "C:\\temp"]', "a[2] holds a control character"],
])("%s is refused in a few words", (_, text, words) => {
  expect(() => parseToml(text, "a.toml", z.strictObject({ a: z.number() }))).toThrow(words);
});
