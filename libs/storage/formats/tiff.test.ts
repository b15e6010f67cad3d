import { join } from "node:path";
import { expect } from "vitest";
import { python, range, tempDir, testBlock, testWith } from "#testing";
import { singleFile } from "./single-file.js";
import { tiffLayout } from "./tiff.js";

const FRAME = { dtype: "u8", width: 71, height: 31 } as const;
const READ =
  "f = tifffile.TiffFile(sys.argv[1]); print(json.dumps([f.is_bigtiff, [int(p.asarray().mean()) for p in f.pages]]))";

testWith("python")("a TIFF that outgrows its limit becomes a BigTIFF, and can be read after each write", async () => {
  const path = join(tempDir(), "run.tiff");
  const warnings: string[] = [];
  const seen = [];
  for (const first of [0, 4, 8]) {
    const warn = (warning: string) => warnings.push(warning);
    const writer = await singleFile(tiffLayout(false, 15_000)).open(path, {
      mode: "extend",
      frame: FRAME,
      settings: {},
      warn,
    });
    expect(writer.framesBefore).toBe(first);
    await writer.write([testBlock(first, 4, FRAME)]);
    seen.push(await python(READ, path));
    await writer.close();
  }
  expect(seen).toEqual([
    [false, range(0, 4)],
    [true, range(0, 8)],
    [true, range(0, 12)],
  ]);
  expect(warnings).toEqual([expect.stringContaining("BigTIFF")]);
});
