import { useRef, useState } from "react";
import { useWheelZoom } from "../controls/use-wheel-zoom.js";
import type { DOMAttributes, KeyboardEvent, PointerEvent, RefObject } from "react";
import type { Point } from "../../services/gateway/http/messages.js";
import { WHOLE_FRAME, type Geometry, type Viewport } from "./geometry.js";

export type Line = [from: Point, to: Point];

/** A shorter drag is a click. */
const MIN_DRAG_PX = 4;
const KEY_PAN_PX = 40;
export const ZOOM_STEP = 1.5;
const ARROWS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

interface GestureOptions {
  geometry: Geometry;
  onViewport: (viewport: Viewport) => void;
  /** Makes a drag mark out pixels, and not pan. */
  onDrawn?: (line: Line) => void;
  /** Takes the arrow keys, which then do not pan. */
  onNudge?: (pixels: Point) => void;
  /** Takes the double click, which then does not fit the image. */
  onPointed?: (screen: Point) => void;
}

interface Gestures {
  handlers: DOMAttributes<HTMLElement>;
  /** On the screen. */
  pointer?: Point;
  /** In the frame, while a drag is under way. */
  drawing?: Line;
}

const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

/** Mouse, touch and keys on an image. */
export function useGestures(element: RefObject<HTMLElement | null>, options: GestureOptions): Gestures {
  const { geometry, onViewport, onDrawn, onNudge, onPointed } = options;
  const [pointer, setPointer] = useState<Point>();
  const [start, setStart] = useState<Point>();
  const touching = useRef(new Map<number, Point>());

  const placeOf = ({ clientX, clientY }: { clientX: number; clientY: number }): Point => {
    const { left, top } = element.current!.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  const lineTo = (end: Point): Line | undefined =>
    start && distance(start, end) >= MIN_DRAG_PX
      ? [geometry.nearestPixel(start), geometry.nearestPixel(end)]
      : undefined;

  const onPointerDown = (event: PointerEvent<HTMLElement>): void => {
    if (event.button > 1 || (event.target as Element).closest("button")) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    touching.current.set(event.pointerId, placeOf(event));
    setPointer(placeOf(event));
    setStart(onDrawn && event.button === 0 && touching.current.size === 1 ? placeOf(event) : undefined);
  };
  const onPointerMove = (event: PointerEvent): void => {
    const before = touching.current.get(event.pointerId);
    const now = placeOf(event);
    setPointer(now);
    if (!before) return;
    touching.current.set(event.pointerId, now);
    const other = [...touching.current].find(([id]) => id !== event.pointerId)?.[1];
    if (other) onViewport(geometry.moved(other, other, distance(now, other) / (distance(before, other) || 1)));
    else if (!start) onViewport(geometry.moved(before, now));
  };
  const release = (event: PointerEvent): void => {
    const line = event.type === "pointerup" && lineTo(placeOf(event));
    touching.current.delete(event.pointerId);
    setStart(undefined);
    if (line) onDrawn?.(line);
  };
  const onKeyDown = (event: KeyboardEvent<HTMLElement>): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const middle = { x: event.currentTarget.clientWidth / 2, y: event.currentTarget.clientHeight / 2 };
    const arrow = ARROWS[event.key];
    const factor = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP }[event.key];
    // With Shift, one of the frame's pixels.
    const stepPx = event.shiftKey ? geometry.scale : Math.max(KEY_PAN_PX, geometry.scale);
    const along = (sign: number, { x, y }: Point): Point => ({
      x: middle.x + sign * x * stepPx,
      y: middle.y + sign * y * stepPx,
    });
    if (arrow && onNudge)
      onNudge({
        x: Math.round((arrow.x * stepPx) / geometry.signed.x),
        y: Math.round((arrow.y * stepPx) / geometry.signed.y),
      });
    else if (arrow) onViewport(geometry.moved(middle, along(-1, arrow)));
    else if (factor) onViewport(geometry.moved(middle, middle, factor));
    else if (event.key === "0") onViewport(WHOLE_FRAME);
    else if (event.key === "Escape") setStart(undefined);
    else return;
    event.preventDefault();
    setPointer(middle);
  };

  useWheelZoom(element, (event, factor) => onViewport(geometry.moved(placeOf(event), placeOf(event), factor)));

  return {
    pointer,
    drawing: pointer && lineTo(pointer),
    handlers: {
      onPointerDown,
      onPointerMove,
      onPointerUp: release,
      onPointerCancel: release,
      // A finger cannot hover, so its last place stays.
      onPointerLeave: ({ pointerType }) => pointerType === "mouse" && setPointer(undefined),
      onDoubleClick: (event) => (onPointed ? onPointed(placeOf(event)) : onViewport(WHOLE_FRAME)),
      onKeyDown,
    },
  };
}
