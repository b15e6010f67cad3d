import { existsSync, linkSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { tempDir } from "#testing";
import { Claims } from "./claims.js";

vi.mock("node:fs", { spy: true });

test("a claim that its holder lets go at the last moment is really taken", () => {
  vi.mocked(linkSync).mockImplementationOnce(() => {
    throw Object.assign(new Error("File exists"), { code: "EEXIST" });
  });
  const claims = new Claims();
  expect(claims.take(join(tempDir(), "run.bin"))).toBe(true);
  const [, file] = vi.mocked(linkSync).mock.calls[0];
  expect(parseInt(readFileSync(file, "utf8"))).toBe(process.pid);
  claims.release();
  expect(existsSync(file)).toBe(false);
});
