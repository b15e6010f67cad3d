import { useEffect, useRef, useState, type ReactNode } from "react";
import { Button } from "../controls/button.js";
import { notify } from "../controls/toasts.js";
import { messageOf } from "../lab/gateway.js";

interface JogButtonProps {
  /** Names the axis. */
  title: string;
  direction: "plus" | "minus";
  run: (released: AbortSignal) => Promise<void>;
}

/** The axis runs only while this is held, by pointer or by key, and the page has the focus. */
export function JogButton({ title, direction, run }: JogButtonProps): ReactNode {
  const hold = useRef<AbortController>(undefined);
  const [held, setHeld] = useState(false);
  const release = (): void => hold.current?.abort();
  const press = ({ form }: HTMLButtonElement): void => {
    if (hold.current || !form!.reportValidity()) return;
    // A step that is still being typed is set only when its field is left, which comes after this press.
    if (form!.querySelector(".typing")) return;
    hold.current = new AbortController();
    setHeld(true);
    run(hold.current.signal)
      .catch((error: unknown) => notify("bad", messageOf(error)))
      .finally(() => {
        hold.current = undefined;
        setHeld(false);
      });
  };
  useEffect(() => {
    const end = (): void => hold.current?.abort();
    const events = ["blur", "pagehide", "visibilitychange"];
    // Stop all may come between two steps, by a key or by another finger, and find nothing to stop.
    const onOtherPress = (event: Event): void => {
      if (!(event instanceof KeyboardEvent && event.repeat)) end();
    };
    const presses = ["keydown", "pointerdown"];
    for (const event of events) addEventListener(event, end);
    for (const event of presses) addEventListener(event, onOtherPress, true);
    return () => {
      for (const event of events) removeEventListener(event, end);
      for (const event of presses) removeEventListener(event, onOtherPress, true);
      end();
    };
  }, []);

  const isPlus = direction === "plus";
  return (
    <Button
      data-hold
      icon={isPlus ? "farRight" : "farLeft"}
      label={`Hold to jog ${title} ${direction}`}
      pressed={held}
      onPointerDown={({ button, currentTarget }) => button === 0 && press(currentTarget)}
      onPointerUp={release}
      onPointerLeave={release}
      onPointerCancel={release}
      onKeyDown={({ key, repeat, currentTarget }) =>
        (key === " " || key === "Enter") && !repeat && press(currentTarget)
      }
      onKeyUp={release}
      onBlur={release}
      onContextMenu={(event) => event.preventDefault()}
    />
  );
}
