import { expect, test } from "vitest";
import type { Json, ValueEntry } from "#contract";
import type { Device } from "../lab/device.js";
import { stepsToChannel } from "./channels.js";
import { BLANK_EXPERIMENT, withPart, type Channel } from "./experiment.js";
import { darknessWarning, newChannel, selectorsOf } from "./new-channel.js";

function instrument(name: string, values: Record<string, Partial<ValueEntry>>): Device {
  const entries = Object.entries(values).map(([path, entry]) => [path, { path, ...entry }] as const);
  return { kind: "instrument", name, values: new Map(entries) } as Device;
}
const light = (isOn: boolean) => ({ kind: "boolean" as const, value: isOn, safe: false, isSafe: !isOn });
const choice = (value: Json) => ({ kind: "choice" as const, value });
const wheel = instrument("wheel", { filter: choice("GFP") });
const shutter = instrument("shutter", { open: light(false) });
const laser = (name: string, isOn = false) =>
  instrument(name, { emission: light(isOn), power: { kind: "float", value: 20 } });
const warningFor = (devices: Device[], ...channels: Channel[]) =>
  darknessWarning(devices, withPart(BLANK_EXPERIMENT, "channels", channels));

test("a new channel takes the only source and shutter although they are off, and no pump", () => {
  const devices = [wheel, shutter, laser("lamp"), instrument("pump", { running: light(true) })];
  const channel = newChannel(devices, undefined);
  expect(channel).toMatchObject({ name: "GFP", color: "#00ff00" });
  expect(channel.set).toEqual({ "wheel.filter": "GFP", "lamp.power": 20, "lamp.emission": true, "shutter.open": true });
  expect(warningFor(devices, channel)).toBe("");
  expect(warningFor(devices)).toContain("The light is off");
});

test("of two lasers, a new channel takes only one that is on, and otherwise there is a warning", () => {
  const dark = [wheel, laser("blue"), laser("red")];
  expect(newChannel(dark, undefined).set).toEqual({ "wheel.filter": "GFP" });
  expect(warningFor(dark, newChannel(dark, undefined))).toContain("GFP may be dark");
  const { set } = newChannel([wheel, laser("blue", true), laser("red")], undefined);
  expect(set).toEqual({ "wheel.filter": "GFP", "blue.emission": true, "blue.power": 20 });
});

test("with Micro-Manager, a channel is a preset, and has the shutter only if that is not automatic", () => {
  const lab = (isAutomatic: boolean) => [
    instrument("scope", {
      Camera: choice("HighRes"),
      Channel: choice("FITC"),
      shutter: choice("White Light"),
      auto_shutter: { kind: "boolean", value: isAutomatic },
    }),
    instrument("Dichroic", { Label: choice("Q505LP") }),
    instrument("White-Light", { open: light(true) }),
  ];
  expect(selectorsOf(lab(true)).map(({ name }) => name)).toEqual(["scope.Channel"]);
  expect(newChannel(lab(true), undefined).set).toEqual({ "scope.Channel": "FITC" });
  expect(newChannel(lab(false), undefined).set).toEqual({ "scope.Channel": "FITC", "White-Light.open": true });
});

test("a change of channel puts the old light out first, and lights the new one only if a light was on", () => {
  const blue = { name: "blue", set: { "blue.emission": true } };
  const red = { name: "red", set: { "red.emission": true, "wheel.filter": "Cy5" } };
  const steps = (isOn: boolean) =>
    stepsToChannel([wheel, laser("blue", isOn), laser("red")], red, {
      camera: undefined,
      channels: [blue, red],
      light: "same",
    }).map(([{ name }, , value]) => `${name} ${String(value)}`);
  expect(steps(true)).toEqual(["blue false", "wheel Cy5", "red true"]);
  expect(steps(false)).toEqual(["wheel Cy5"]);
});
