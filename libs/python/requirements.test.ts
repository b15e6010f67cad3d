import { expect, test } from "vitest";
import { explainPipFailure } from "./pip.js";
import { isMet } from "./requirements.js";

test.each([
  ["PyMeasure", true],
  ["absent", false],
  ["pymeasure>=0.9", true],
  ["pymeasure>=0.15.1", false],
  ["pymeasure==0.15", true],
  ["Some_Core==11.2.1.71.*", true],
  ["some-core==11.2.1.7.*", false],
])("%s is met: %s", (requirement, expected) => {
  const packages = new Map([
    ["pymeasure", "0.15.0"],
    ["some-core", "11.2.1.71.0"],
  ]);
  expect(isMet(requirement, packages)).toBe(expected);
});

test("pip's last word on a missing network is not taken for a missing package", () => {
  const notFound = "ERROR: No matching distribution found for numpy>=1.22\r\n";
  const retrying = (cause: string) => `WARNING: Retrying after connection broken by '${cause}'\n${notFound}`;
  expect(explainPipFailure(notFound, "3.14.0")).toContain("no numpy>=1.22 for Python 3.14.0");
  expect(explainPipFailure(retrying("NewConnectionError"), "")).toContain("could not reach");
  expect(explainPipFailure(retrying("ProxyError"), "")).toContain("The proxy");
  expect(explainPipFailure(retrying("SSLError(CERTIFICATE_VERIFY_FAILED)"), "")).toContain("PIP_CERT");
});
