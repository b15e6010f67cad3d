import { useState, type ComponentProps, type KeyboardEvent, type MouseEvent, type ReactNode } from "react";
import { afterEdits, checkFieldsBeside } from "./edits.js";
import { Icon, type IconName } from "./icon.js";
import { dismissFailure, notifyFailure } from "./toasts.js";
import { useAction } from "./use-action.js";

export interface ButtonProps extends Omit<ComponentProps<"button">, "onClick"> {
  /** The button waits for a promise, and its failure becomes a toast. */
  onPress?: (event: MouseEvent<HTMLButtonElement>) => unknown;
  tone?: "primary" | "danger" | "quiet";
  icon?: IconName;
  /** Names a button that has only an icon. */
  label?: string;
  pressed?: boolean;
  busy?: boolean;
  /** Counts each click of a double click. By default it is one press, so it does not end a recording that it began. */
  rapid?: boolean;
}

/** A held Enter would press a button, or send a form, again and again. */
export function ignoreHeldEnter(event: KeyboardEvent): void {
  if (event.repeat && event.key === "Enter") event.preventDefault();
}

export function Button({
  onPress,
  tone,
  icon,
  label,
  pressed,
  busy,
  rapid,
  children,
  ...rest
}: ButtonProps): ReactNode {
  const action = useAction(notifyFailure);
  // No field may stand in the way of what stops, removes, or only changes the view.
  const usesFields =
    icon !== "stop" && icon !== "pause" && tone !== "danger" && tone !== "quiet" && pressed === undefined;
  const press = (event: MouseEvent<HTMLButtonElement>): unknown => {
    dismissFailure(action.error);
    if (!usesFields) return onPress?.(event);
    checkFieldsBeside(event.currentTarget);
    // A step that waited would move the stage when nobody expects it any more.
    return rapid ? onPress?.(event) : afterEdits(() => onPress?.(event));
  };
  const onClick = (event: MouseEvent<HTMLButtonElement>): void => {
    if (event.detail > 1 && !rapid) event.preventDefault();
    else if (onPress) action.run(() => press(event));
  };
  return (
    <button
      type="button"
      className={`button ${tone ?? ""} ${children ? "" : "square"}`}
      aria-label={label}
      title={label}
      aria-pressed={pressed}
      aria-busy={busy || action.busy}
      onClick={onClick}
      onKeyDown={ignoreHeldEnter}
      {...rest}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

/** Asks in place, since a modal dialog would put the stop button out of reach. */
export function ConfirmButton({
  question,
  onPress,
  answers = {},
  ...rest
}: Omit<ButtonProps, "onPress"> & {
  question: string;
  onPress?: () => unknown;
  /** In place of `onPress`, for a question with several answers, by their captions. */
  answers?: Record<string, () => unknown>;
}): ReactNode {
  const [asking, setAsking] = useState(false);
  const action = useAction(notifyFailure);
  const answer = (work?: () => unknown): void => {
    setAsking(false);
    if (work) action.run(work);
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    if (key === "Escape") answer();
  };
  return (
    <span className="confirm" onKeyDown={onKeyDown}>
      <Button {...rest} busy={action.busy} aria-expanded={asking} onPress={() => setAsking(!asking && !action.busy)} />
      {asking && (
        <span className="question" role="alertdialog" aria-label={question}>
          {question}
          <span className="row">
            {onPress && (
              <Button tone="danger" onPress={() => answer(onPress)}>
                {rest.children ?? rest.label}
              </Button>
            )}
            {Object.entries(answers).map(([caption, work]) => (
              <Button key={caption} onPress={() => answer(work)}>
                {caption}
              </Button>
            ))}
            <Button autoFocus tone="quiet" onPress={() => answer()}>
              Cancel
            </Button>
          </span>
        </span>
      )}
    </span>
  );
}
