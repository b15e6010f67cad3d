import { join } from "node:path";
import { ROOT, run, VENV_PYTHON, works } from "#testing";

export const mosaicReaders = {
  install: "the packages of .ci/requirements.txt",
  present: () => works(VENV_PYTHON, "-c", "import importlib.util as u; assert u.find_spec('ome_types')"),
};

/** What other people's readers find in a mosaic. `stripPx` is at most half of the tiles' overlap. */
export async function seamsOf(mosaic: string, store: string, { channel = 0, slice = 0, stripPx = 0 }) {
  const script = join(ROOT, "integration-tests/python/mosaic_seams.py");
  const where = [channel, slice, stripPx].map(String);
  const { code, stdout, stderr } = await run(VENV_PYTHON, ["-B", script, mosaic, store, ...where]);
  if (code !== 0) throw new Error(`Python failed: ${stderr}`);
  return JSON.parse(stdout);
}
