// The two ways in which an axis moves while a button is held.
import { notify } from "../controls/toasts.js";
import { api } from "../lab/api.js";

/** The stage stops by itself a second after the last of these, so a page that dies cannot leave it running. */
const KEEP_EVERY_MS = 200;

interface Jog {
  device: string;
  axis: string;
  direction: "plus" | "minus";
}

/** The controller runs the axis at its full speed. */
export async function jogUntil(released: AbortSignal, { device, axis, direction }: Jog): Promise<void> {
  // A jog that is refused must not be followed by a stop: that would end somebody else's motion.
  const { jogId } = await api.stage.jog({ device, axis, direction });
  const goesOn = await new Promise<boolean>((resolve) => {
    const finish = (jogging: boolean): void => {
      clearInterval(keeping);
      resolve(jogging);
    };
    const keep = (): Promise<unknown> =>
      api.stage.keepJogging({ device, jogId }).then(({ jogging, error }) => {
        if (error) notify("bad", error);
        if (!jogging) finish(false);
      });
    const keeping = setInterval(() => void keep().catch(() => finish(true)), KEEP_EVERY_MS);
    if (released.aborted) finish(true);
    released.addEventListener("abort", () => finish(true));
  });
  if (goesOn) await api.stage.stop({ device, axes: [axis] });
}

/** Any stage can do this, at any speed. A step waits for the one before, so none is left over when the hold ends. */
export async function stepUntil(released: AbortSignal, step: () => Promise<unknown>, stepsPerS: number): Promise<void> {
  while (!released.aborted) {
    const pause = new Promise((resolve) => setTimeout(resolve, 1000 / stepsPerS));
    await step();
    await pause;
  }
}
