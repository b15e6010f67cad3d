import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { tempDir } from "#testing";
import { announceLab, findBroker, pluginsFolders, runningLabs } from "./running-labs.js";

test.runIf(process.platform === "linux")("a killed lab whose id another program now has is not running", () => {
  const cache = tempDir();
  vi.stubEnv("LABRIG_CACHE", cache).stubEnv("LABRIG_BROKER", "");
  onTestFinished(() => void vi.unstubAllEnvs());
  const noteOf = (pid: number) => join(cache, "running", `${pid}.json`);
  announceLab({ broker: "nats://127.0.0.1:1", dataDir: cache });
  const own = JSON.parse(readFileSync(noteOf(process.pid), "utf8"));
  const killed = { ...own, broker: "nats://127.0.0.1:2", pid: process.ppid };
  writeFileSync(noteOf(process.ppid), JSON.stringify(killed));
  expect(findBroker().url).toBe(own.broker);

  // Earlier versions, and other systems, note no ticks.
  writeFileSync(noteOf(process.ppid), JSON.stringify({ ...killed, pidStartTicks: undefined }));
  expect(runningLabs("broker")).toEqual([own.broker, killed.broker]);
  expect(() => findBroker()).toThrow(`delete its file in ${join(cache, "running")}`);
});

test("with several labs, the broker that is named chooses the plugins folder", () => {
  const cache = tempDir();
  vi.stubEnv("LABRIG_CACHE", cache).stubEnv("LABRIG_BROKER", "");
  onTestFinished(() => void vi.unstubAllEnvs());
  announceLab({ broker: "nats://127.0.0.1:1", dataDir: cache, pluginsDir: "one" });
  const own = JSON.parse(readFileSync(join(cache, "running", `${process.pid}.json`), "utf8"));
  const other = { ...own, broker: "nats://127.0.0.1:2", pluginsDir: "two" };
  writeFileSync(join(cache, "running", "1.json"), JSON.stringify(other));
  expect(pluginsFolders()).toEqual(["one", "two"]);
  expect(pluginsFolders("localhost:1")).toEqual(["one"]);
  vi.stubEnv("LABRIG_BROKER", other.broker);
  expect(pluginsFolders()).toEqual(["two"]);
});
