import { useRef, useState } from "react";
import { useWheelZoom } from "../controls/use-wheel-zoom.js";
import type { DOMAttributes, KeyboardEvent, PointerEvent, RefObject } from "react";
import type { Point } from "../../libs/frames/calibration.js";
import { ZOOM_STEP } from "../viewer/use-gestures.js";
import type { Corners } from "./marks.js";
import { distance, type MapView, type Viewport } from "./view.js";

/** A shorter drag is a click. */
const MIN_DRAG_PX = 6;
const KEY_PANS_PX: Record<string, Point> = {
  ArrowLeft: { x: 40, y: 0 },
  ArrowRight: { x: -40, y: 0 },
  ArrowUp: { x: 0, y: 40 },
  ArrowDown: { x: 0, y: -40 },
};

/** Places are the stage's, in µm. */
interface Options {
  view: MapView;
  /** Undefined shows all. */
  onViewport: (viewport: Viewport | undefined) => void;
  onClick: (place: Point) => void;
  onDoubleClick?: (place: Point) => void;
  /** Makes a drag draw a rectangle, and not pan. */
  onDrawn?: (corners: Corners) => void;
}

/** What the pointers that are down are doing. */
type Gesture = { kind: "press" | "draw"; start: Point } | { kind: "pan" | "none" };

/** Mouse, touch and keys on the map. Two fingers, or the middle button, pan with any tool. */
export function useMapGestures(
  element: RefObject<HTMLElement | null>,
  { view, onViewport, onClick, onDoubleClick, onDrawn }: Options,
): { handlers: DOMAttributes<HTMLElement>; dragged?: Corners } {
  const pointers = useRef(new Map<number, Point>());
  const gesture = useRef<Gesture>({ kind: "none" });
  /** The browser also takes two quick drags for a double click. */
  const clicksInARow = useRef(0);
  const [dragged, setDragged] = useState<Corners>();

  const screenOf = ({ clientX, clientY }: { clientX: number; clientY: number }): Point => {
    const { left, top } = element.current!.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  const begin = (next: Gesture): void => {
    gesture.current = next;
    setDragged(undefined);
  };

  const onPointerDown = (event: PointerEvent<HTMLElement>): void => {
    if (event.button > 1) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    pointers.current.set(event.pointerId, screenOf(event));
    // A map that fits itself to what it shows must hold still under the pointer.
    onViewport(view.viewport);
    const isAlone = event.button === 0 && pointers.current.size === 1;
    begin(isAlone ? { kind: "press", start: screenOf(event) } : { kind: "pan" });
  };
  const onPointerMove = (event: PointerEvent): void => {
    const before = pointers.current.get(event.pointerId);
    const now = screenOf(event);
    if (!before) return;
    if (gesture.current.kind === "press") {
      if (distance(before, now) < MIN_DRAG_PX) return;
      gesture.current = onDrawn ? { kind: "draw", start: before } : { kind: "pan" };
    }
    pointers.current.set(event.pointerId, now);
    const other = [...pointers.current].find(([id]) => id !== event.pointerId)?.[1];
    if (gesture.current.kind === "draw") setDragged([view.toStage(gesture.current.start), view.toStage(now)]);
    else if (other) onViewport(view.moved(other, other, (distance(now, other) || 1) / (distance(before, other) || 1)));
    else if (gesture.current.kind === "pan") onViewport(view.moved(before, now));
  };
  const release = (event: PointerEvent): void => {
    const ended: Gesture = event.type === "pointerup" ? gesture.current : { kind: "none" };
    pointers.current.delete(event.pointerId);
    begin({ kind: pointers.current.size > 0 ? "pan" : "none" });
    clicksInARow.current = ended.kind === "press" ? clicksInARow.current + 1 : 0;
    if (ended.kind === "press") onClick(view.toStage(ended.start));
    if (ended.kind === "draw") onDrawn?.([view.toStage(ended.start), view.toStage(screenOf(event))]);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { middle } = view;
    const pan = KEY_PANS_PX[event.key];
    const share = event.shiftKey ? 0.1 : 1;
    const factor = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP }[event.key];
    if (event.key === "Escape") return begin({ kind: "none" });
    if (pan) onViewport(view.moved(middle, { x: middle.x + share * pan.x, y: middle.y + share * pan.y }));
    else if (factor) onViewport(view.moved(middle, middle, factor));
    else if (event.key === "0") onViewport(undefined);
    else if (event.key !== "Enter") return;
    else if (!event.repeat) onClick(view.viewport.centreUm);
    event.preventDefault();
    // The page's own keys may move the stage.
    event.stopPropagation();
  };

  useWheelZoom(element, (event, factor) => onViewport(view.moved(screenOf(event), screenOf(event), factor)));

  return {
    dragged,
    handlers: {
      onPointerDown,
      onPointerMove,
      onPointerUp: release,
      onPointerCancel: release,
      onDoubleClick: (event) => clicksInARow.current >= 2 && onDoubleClick?.(view.toStage(screenOf(event))),
      onKeyDown,
    },
  };
}
