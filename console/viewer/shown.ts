// What a camera's standard image shows, for whatever else wants its pictures without a stream of its own.
import type { ColourMap, Levels } from "./colour-maps.js";
import type { Picture } from "./picture-stream.js";

export interface Shown {
  camera: string;
  /** While the view is zoomed in, its tile is only a part of the frame. */
  picture: Picture;
  levels: Levels;
  map: ColourMap;
}

const listeners = new Set<(shown: Shown) => void>();

/** The listener hears of each painting, also of the same frame with other levels. Returns what ends that. */
export function onShown(listener: (shown: Shown) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function announceShown(shown: Shown): void {
  for (const listener of listeners) listener(shown);
}
