import { useEffect, useEffectEvent, type RefObject } from "react";

/** Turns the wheel over an element into a factor to zoom by. */
export function useWheelZoom(
  element: RefObject<HTMLElement | null>,
  onZoom: (event: WheelEvent, factor: number) => void,
): void {
  const onWheel = useEffectEvent((event: WheelEvent) => {
    event.preventDefault();
    const movedPx = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 40);
    onZoom(event, Math.exp(-movedPx / 400));
  });
  // React's own wheel listener is passive, and could not keep the page from scrolling.
  useEffect(() => {
    const target = element.current!;
    target.addEventListener("wheel", onWheel, { passive: false });
    return () => target.removeEventListener("wheel", onWheel);
  }, [element]);
}
