import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { SaveRoots } from "./save-roots.js";

const checkOn = (platform, name) => {
  vi.spyOn(process, "platform", "get").mockReturnValue(platform);
  return new SaveRoots([tmpdir()], []).check(join(tmpdir(), name));
};
afterEach(() => vi.restoreAllMocks());

test.each(["CON", "nul.bin", "Aux.ome.zarr", "com1/run.tiff"])("Windows cannot hold a file called %s", async (name) => {
  await expect(checkOn("win32", name)).rejects.toThrow("for a device");
  await expect(checkOn("linux", name)).resolves.toContain(name.slice(0, 3));
});

test.each(["control.bin", "run.con", "null.tiff", "com10.bin"])("Windows can hold %s", async (name) => {
  await expect(checkOn("win32", name)).resolves.toContain(name);
});
