import type { ReactNode } from "react";

/** Strokes on a grid of 20 by 20. */
const PATHS = {
  camera: "M3 6.5h3l1.5-2h5l1.5 2h3v9H3zM10 8.2a2.6 2.6 0 1 0 0 5.2 2.6 2.6 0 0 0 0-5.2z",
  stage: "M10 2.5v15M2.5 10h15M8 4.5l2-2 2 2M8 15.5l2 2 2-2M4.5 8l-2 2 2 2M15.5 8l2 2-2 2",
  instrument: "M2.5 5h15v10h-15zM5.5 8.5h4M5.5 11.5h4M13.5 8.5a1.5 1.5 0 1 0 0 3 1.5 1.5 0 0 0 0-3z",
  filters: "M3 4h14l-5.5 6.5v5l-3 1.5v-6.5z",
  plugin: "M7 2.5v4M13 2.5v4M4.5 6.5h11V9a5.5 5.5 0 0 1-11 0zM10 14.5v3",
  scan: "M3 4h11a3 3 0 0 1 0 6H6a3 3 0 0 0 0 6h11M15 14l2 2-2 2",
  folder: "M2.5 4.5h5l2 2h8v9h-15z",
  gateway: "M3 3.5h14v5H3zM3 11.5h14v5H3zM6 6h.01M6 14h.01",
  play: "M6 4l10 6-10 6z",
  pause: "M7 4.5v11M13 4.5v11",
  stop: "M5 5h10v10H5z",
  record: "M10 5a5 5 0 1 0 0 10 5 5 0 0 0 0-10z",
  pointer: "M5 3l10.5 7-4.8 1.2L8.2 16z",
  region: "M5.5 2v12.5H18M2 5.5h12.5V18",
  measure: "M3 4h14v12H3zM6 12.5l2.5-4 2.5 3 3-4",
  cut: "M5.5 14.5l9-9M2.5 14.5h3v3h-3zM14.5 2.5h3v3h-3z",
  plus: "M10 4.5v11M4.5 10h11",
  minus: "M4.5 10h11",
  fit: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4",
  flipX: "M10 2.5v15M7 6l-4.5 8H7zM13 6l4.5 8H13z",
  flipY: "M2.5 10h15M6 7l8-4.5V7zM6 13l8 4.5V13z",
  columns: "M2.5 4h15v12h-15zM10 4v12",
  left: "M12 5l-5 5 5 5",
  right: "M8 5l5 5-5 5",
  farLeft: "M9.5 5l-5 5 5 5M15 5l-5 5 5 5",
  farRight: "M10.5 5l5 5-5 5M5 5l5 5-5 5",
  close: "M5.5 5.5l9 9M14.5 5.5l-9 9",
  check: "M4 10.5l4 4 8-9",
  warning: "M10 3l8 13.5H2zM10 8.5v3.5M10 14.2h.01",
  download: "M10 3v10M6 9.5l4 4 4-4M3.5 16.5h13",
  trash: "M3.5 5.5h13M8 5.5v-2h4v2M5 5.5l1 11h8l1-11",
  help: "M10 2.5a7.5 7.5 0 1 0 0 15 7.5 7.5 0 0 0 0-15zM7.8 8a2.2 2.2 0 1 1 3.3 1.9c-.7.4-1.1.8-1.1 1.6M10 14h.01",
  lock: "M4.5 9h11v8h-11zM7 9V6a3 3 0 0 1 6 0v3",
  sun: "M10 7a3 3 0 1 0 0 6 3 3 0 0 0 0-6zM10 2v2M10 16v2M2 10h2M16 10h2M4.3 4.3l1.4 1.4M14.3 14.3l1.4 1.4M4.3 15.7l1.4-1.4M14.3 5.7l1.4-1.4",
  moon: "M16.5 12A7 7 0 0 1 8 3.5a7 7 0 1 0 8.5 8.5z",
};
const FILLED = new Set(["play", "stop", "record"]);

export type IconName = keyof typeof PATHS;

export const isIconName = (name: string): name is IconName => Object.hasOwn(PATHS, name);

export function Icon({ name }: { name: IconName }): ReactNode {
  return (
    <svg className="icon" viewBox="0 0 20 20" fill={FILLED.has(name) ? "currentColor" : "none"} aria-hidden>
      <path d={PATHS[name]} />
    </svg>
  );
}
