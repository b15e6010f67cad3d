import { join } from "node:path";
import { expect } from "vitest";
import { ROOT, run, testWith, VENV_PYTHON, works } from "#testing";
import { fakeMicroscope, pointsOf } from "../../../../libs/testing/fake-microscope.js";

const USEQ = {
  install: `the packages of .ci/requirements.txt, for ${VENV_PYTHON}`,
  present: () => works(VENV_PYTHON, "-c", "import useq"),
};

type UseqPoint = Record<"x" | "y" | "z" | "exposureMs" | "timeS", number | null> & { channel: string | null };
const near = (value: number | null) => (value === null ? undefined : expect.closeTo(value, 5));

testWith(USEQ)("a sequence has useq-schema's own points in its order, saved as YAML or as JSON", async () => {
  const { stdout, stderr } = await run(VENV_PYTHON, ["-B", join(ROOT, "integration-tests/python/useq_points.py")]);
  expect(stdout, stderr).not.toBe("");
  const cases = JSON.parse(stdout) as { texts: string[]; points: UseqPoint[] }[];
  expect(cases.length).toBeGreaterThan(50);
  for (const { texts, points } of cases)
    for (const text of texts) {
      const plan = await fakeMicroscope().check(text);
      const { everyS, plate } = plan.experiment!;
      const ours = pointsOf(plan).map(({ x, y, z, cell, settings }) => ({
        x,
        y,
        z,
        channel: settings["scope.Channel"],
        exposureMs: settings["c.exposure_s"] && Number(settings["c.exposure_s"]) * 1000,
        timeS: everyS && everyS * cell.t,
      }));
      const theirs = points.map(({ x, y, z, channel, exposureMs, timeS }) => ({
        x: near(x),
        y: near(y),
        // For a well, useq-schema gives a z of 0 that nobody asked for. labrig leaves the focus where it is.
        z: plate ? undefined : near(z),
        channel: channel ?? undefined,
        exposureMs: near(exposureMs),
        timeS: near(timeS),
      }));
      expect(ours, text).toEqual(theirs);
    }
});
