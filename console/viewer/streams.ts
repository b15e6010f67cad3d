// Where a camera's images come from, and what has been done to them.
import { textOf, valueOf, type Device } from "../lab/device.js";
import type { Source } from "./picture-stream.js";

/** While nothing is done to it, the standard image is the camera's own, and need not cross the broker twice. */
export function standardSource({ name: device }: Device, filters?: Device): Source {
  const isProcessed =
    filters?.online && (valueOf(filters, "background/enabled") || valueOf(filters, "slowdown/enabled"));
  return isProcessed ? { kind: "filters", device, stream: "standard" } : { kind: "camera", device, stream: "" };
}

/** Such as "Through blur, background not subtracted". */
export function describeSource({ kind, device, stream }: Source, filters?: Device): string {
  if (kind === "camera") return `As it comes from “${device}”`;
  const wantsBackground = valueOf(filters, "background/enabled");
  const isSubtracted = stream === "standard" && wantsBackground && valueOf(filters, "background/state") === "valid";
  const isChain = stream !== "standard" && stream !== "filtered";
  const isFiltered = stream === "filtered" && valueOf(filters, "filter/enabled") !== false;
  const filtering = isFiltered ? `Through ${textOf(filters, "filter/recipe").split(" ")[0]}` : "No filter";
  return [
    isChain ? "Through this chain alone" : filtering,
    wantsBackground && (isSubtracted ? "background subtracted" : "background not subtracted"),
    !isChain && valueOf(filters, "slowdown/enabled") && "slowed down",
  ]
    .filter(Boolean)
    .join(", ");
}
