import type { ReactNode } from "react";
import { Empty } from "../controls/parts.js";
import type { Device } from "../lab/device.js";

export interface SampleMapProps {
  /** Whose pictures fill the map, and whose field of view it shows. */
  camera: Device | undefined;
  /** The centres of the fields of view that the plan will take, in order. */
  fields?: readonly { xUm: number; yUm: number }[];
}

/** The map of the sample, with its tools and its list. It is as wide as its parent, from 300 px up. */
export function SampleMap({ camera }: SampleMapProps): ReactNode {
  return <Empty icon="camera" title={camera ? "Nothing has been seen yet" : "This lab has no camera"} />;
}
