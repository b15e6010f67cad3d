import type { ReactNode } from "react";
import { Section } from "../controls/parts.js";
import type { Device } from "../lab/device.js";
import { ReadingPlot } from "./reading-plot.js";

const MAX_UNFOLDED = 2;

/** A plot for each instrument, to watch beside the image. */
export function ReadingsPanel({ instruments }: { instruments: Device[] }): ReactNode {
  return instruments.map((instrument, at) => (
    <Section key={instrument.name} title={`Readings of ${instrument.name}`} folded={at >= MAX_UNFOLDED}>
      <ReadingPlot instrument={instrument} />
    </Section>
  ));
}
