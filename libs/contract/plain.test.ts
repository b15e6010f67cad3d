import { expect, test } from "vitest";
import { CameraService, decode, encode, EventSchema } from "./index.js";

const request = CameraService.method.startRecording.input;

test("plain objects survive the wire", () => {
  expect(decode(request, encode(request, { frames: 2 ** 40, onConflict: "append" }))).toEqual({
    addCameraName: false,
    device: "",
    frames: 2 ** 40,
    onConflict: "append",
    source: "",
    waitForAcquisition: false,
  });
  const values = [{ path: "roi", value: [1, "a", null, { b: true }] }];
  expect(decode(EventSchema, encode(EventSchema, { values } as never))).toMatchObject({ values });
});

test.each([[{ frames: -1 }], [{ frames: 1.5 }], [{ frames: "12" }], [{ path: null }], [{ onConflict: "replace" }]])(
  "%j is refused by the field's name",
  (fields) => {
    expect(() => encode(request, fields as never)).toThrow(`${Object.keys(fields)[0]} must be`);
  },
);
