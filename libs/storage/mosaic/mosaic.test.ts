import { join } from "node:path";
import { expect, test } from "vitest";
import { bytesOf, pixelsOf } from "#frames";
import { python, seededRandom, tempDir, testWith } from "#testing";
import type { StoredImage } from "../ome-zarr/index.js";
import { OutputFile } from "../output-file.js";
import { chooseSites } from "./choice.js";
import { layOut, sitesOf } from "./layout.js";
import { paste } from "./paste.js";
import { writeTiff } from "./tiff-file.js";

const WIDTH = 12;
const HEIGHT = 9;
const ALL = { sites: [], channels: [], slices: [], timePoints: [] };

/** A pixel is 0.5 µm. The image's path is its number. */
function tileAt(x: number, y: number, number: number, attributes = {}): StoredImage {
  const level = {
    width: WIDTH,
    height: HEIGHT,
    scale: { t: 1, z: 1, y: 0.5, x: 0.5 },
    translation: { t: 0, z: 0, x: x / 2, y: y / 2 },
  };
  return {
    path: String(number),
    name: "",
    dtype: "u16",
    sizes: { t: 1, c: 1, z: 1 },
    channels: [],
    units: { x: "micrometer" },
    levels: [level],
    attributes,
  };
}

const siteOf = (places: number[][]) => ({ name: "", images: places.map(([x, y], at) => tileAt(x!, y!, at + 1)) });

test("tiles that lie almost on one grid are not rounded apart", () => {
  const { tiles, width, originUm } = layOut(
    siteOf([
      [-9.51, 0],
      [0.51, 0],
      [10.49, 0],
    ]),
  );
  expect({ lefts: tiles.map(({ left }) => left), width }).toEqual({ lefts: [0, 10, 20], width: 20 + WIDTH });
  expect(originUm.x).toBeCloseTo(-9.5 / 2);
});

test("each pixel of any region comes from the nearest tile that was taken, and from the right place in it", async () => {
  const random = seededRandom(3);
  const upTo = (end: number) => Math.floor(random() * end);
  for (let round = 0; round < 40; round++) {
    const layout = layOut(siteOf(Array.from({ length: 6 }, () => [upTo(20), upTo(15)])));
    const taken = layout.tiles.filter(({ image }) => image.path !== "3");
    const region = { x0: upTo(5), x1: layout.width - upTo(5), y0: upTo(4), y1: layout.height - upTo(4) };
    const expected: number[] = [];
    for (let y = region.y0; y < region.y1; y++) {
      for (let x = region.x0; x < region.x1; x++) {
        const over = taken.filter(({ left, top }) => x >= left && x < left + WIDTH && y >= top && y < top + HEIGHT);
        const distance = ({ left, top }: (typeof over)[0]) => (x - left - 5.5) ** 2 + (y - top - 4) ** 2;
        const [nearest] = over.sort((a, b) => distance(a) - distance(b));
        expected.push(nearest ? 1000 * Number(nearest.image.path) + (y - nearest.top) * WIDTH + x - nearest.left : 0);
      }
    }
    const pasted = await paste(layout, region, async ({ path }) =>
      path === "3"
        ? undefined
        : bytesOf(Uint16Array.from({ length: WIDTH * HEIGHT }, (_, at) => 1000 * Number(path) + at)),
    );
    expect([...pixelsOf("u16", pasted)]).toEqual(expected);
  }
});

test("tiles with different calibrations are not joined", () => {
  const turned = tileAt(10, 0, 2, { calibration: { orientation: { rotationDeg: 90, flipped: false } } });
  expect(() => layOut({ name: "A", images: [tileAt(0, 0, 1), turned] })).toThrow(/another calibration/);
  expect(() => layOut({ name: "A", images: [tileAt(0, 0, 1), { ...tileAt(9, 0, 2), units: {} }] })).toThrow(
    /no pixel size/,
  );
});

test("a site that was tiled twice gives two mosaics, and a lone position gives none", () => {
  const tile = (site: string, column: number) => tileAt(0, 0, column, { site, tile: { row: 0, column } });
  const sites = sitesOf([
    tile("A", 0),
    tile("A", 1),
    { ...tileAt(0, 0, 9, { site: "lone" }), name: "lone" },
    tileAt(0, 0, 7, { site: "scattered" }),
    tileAt(0, 0, 8, { site: "scattered" }),
    tile("B", 0),
    tile("A", 0),
    tile("A", 1),
  ]);
  expect(sites.map(({ name, images }) => `${name}: ${images.length}`)).toEqual([
    "A: 2",
    "scattered: 2",
    "B: 1",
    "A 2: 2",
  ]);
});

test("sites' names give different files in the same folder, whatever they hold", () => {
  const sites = ["../up", "a b", "A:B", "Zürich"].map((name) => ({ name, images: [] }));
  expect(chooseSites(ALL, sites, "out.tif").map(({ path }) => path)).toEqual([
    "out__up.tif",
    "out_a_b.tif",
    "out_A_B_2.tif",
    "out_Zürich.tif",
  ]);
  expect(chooseSites({ ...ALL, sites: ["A:B"] }, sites, "out")[0]!.path).toBe("out_A_B_2.ome.tif");
});

testWith("python")("a plane that is wider than a block, and has several strips, reads back whole", async () => {
  const path = join(tempDir(), "wide.ome.tif");
  const file = await OutputFile.open(path, "create");
  const image = {
    frame: { dtype: "u8", width: 33_001, height: 131 },
    timePoints: 1,
    slices: 1,
    channels: [{}, {}],
  } as const;
  await writeTiff(file, { ...image, channels: [...image.channels] }, async (page, { x0, x1, y0, y1 }) => {
    const pixels = new Uint8Array((x1 - x0) * (y1 - y0));
    for (let y = y0, at = 0; y < y1; y++) for (let x = x0; x < x1; x++) pixels[at++] = (x + 3 * y + 7 * page) % 251;
    return pixels;
  });
  await file.close();
  const check = `
tiff = tifffile.TiffFile(sys.argv[1])
c, y, x = np.ogrid[:2, :131, :33001]
print(json.dumps({"strips": len(tiff.pages[1].dataoffsets), "same": np.array_equal(tiff.asarray(), (x + 3 * y + 7 * c) % 251)}))`;
  expect(await python(check, path)).toEqual({ strips: 2, same: true });
});
