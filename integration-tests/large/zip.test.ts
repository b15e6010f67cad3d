import { closeSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { run, tempDir, testWith, PYTHON } from "#testing";
import { zip } from "../../services/gateway/http/stored/zip.js";

const ZEROS = new Uint8Array(2 ** 24);
const READ = `import sys, zipfile
with zipfile.ZipFile(sys.argv[1]) as z: print(z.testzip(), z.getinfo("big").file_size, z.read("a/\\u00b5.csv").decode())`;

testWith("python")("Python reads a ZIP with a file of over 4 GiB, and the file after it", async () => {
  const path = join(tempDir(), "big.zip");
  const file = openSync(path, "w");
  const entries = [
    { name: "big", modifiedAtS: 0, content: Array<Uint8Array>(257).fill(ZEROS) },
    { name: "a/µ.csv", modifiedAtS: 1.8e9, content: [Buffer.from("after")] },
  ];
  let offset = 0;
  for await (const piece of zip(entries)) {
    if (piece !== ZEROS) writeSync(file, piece, 0, piece.length, offset);
    offset += piece.length;
  }
  closeSync(file);
  expect((await run(PYTHON, ["-c", READ, path])).stdout.trim()).toBe(`None ${257 * ZEROS.length} after`);
});
