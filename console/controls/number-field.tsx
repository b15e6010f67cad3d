import {
  useEffect,
  useEffectEvent,
  useLayoutEffect,
  useRef,
  useState,
  type KeyboardEvent,
  type ReactNode,
} from "react";
import { formatter, isNumberFormat, parseNumber, stepDigit, type StepLimits } from "#values/numbers";
import { numberText, quantity } from "./format.js";

/** A touchpad sends many small movements for what a wheel sends as one. */
const WHEEL_STEP_PX = 40;

interface NumberFieldProps extends StepLimits {
  id?: string;
  label?: string;
  value: number | null;
  unit?: string;
  format?: string;
  /** Takes the nearest limit for a number beyond the limits, where the field would otherwise complain. */
  clips?: boolean;
  /** For Enter, for leaving the field, and for each step of a digit. */
  onCommit: (value: number) => void;
}

/** The number, or what is wrong with the text. The unit may be typed too, as in "5 ms". */
function read(
  text: string,
  { unit = "", min = -Infinity, max = Infinity, integer, clips }: NumberFieldProps,
): number | string {
  const value = parseNumber(text, unit);
  if (value === undefined)
    return text.includes(",") ? "Write a point, not a comma." : "Write a number, such as 12, 2.5m or 10k.";
  if (integer && !Number.isInteger(value)) return "Write a whole number.";
  if (clips) return Math.min(Math.max(value, min), max);
  if (value < min) return `The least is ${quantity(min, unit, 12)}.`;
  return value > max ? `The most is ${quantity(max, unit, 12)}.` : value;
}

/** A format that would hide digits is not used, since a step or an edit of that text would drop them from the value. */
function editableText(value: number, { unit = "", format = "" }: NumberFieldProps): string {
  const formatted = isNumberFormat(format) ? formatter(format)(value).trim().replace("u", "µ") : "";
  return parseNumber(formatted, unit) === value ? formatted : numberText(value, unit);
}

export function NumberField(props: NumberFieldProps): ReactNode {
  const { id, label, value, unit = "", onCommit } = props;
  const input = useRef<HTMLInputElement>(null);
  /** What is being typed. No update replaces it. */
  const [typed, setTyped] = useState<string>();
  /** The last stepped number. Its text is kept for as long as it is the value, so that the cursor stays on its digit. */
  const [stepped, setStepped] = useState<ReturnType<typeof stepDigit>>();
  const [complaining, setComplaining] = useState(false);
  const wheeledPx = useRef(0);

  const valueText = value === null ? "" : editableText(value, props);
  const settledText = stepped?.value === value ? stepped.text : valueText;
  const text = typed ?? settledText;
  const reading = typed === undefined ? undefined : read(typed, props);
  const problem = typeof reading === "string" ? reading : "";

  // A form with such a field cannot be sent, so a slip never moves a stage to the number that was there before.
  useLayoutEffect(() => input.current!.setCustomValidity(problem), [problem]);
  useLayoutEffect(() => {
    if (stepped) input.current!.setSelectionRange(stepped.cursor, stepped.cursor);
  }, [stepped]);

  const settle = (): void => {
    setTyped(undefined);
    setComplaining(false);
  };
  const commit = (): void => {
    if (typeof reading !== "number") return setComplaining(problem !== "");
    settle();
    onCommit(reading);
  };
  const step = (steps: number): void => {
    const next = stepDigit(text, input.current!.selectionEnd ?? text.length, steps, props);
    if (!next) return;
    settle();
    setStepped(next);
    if (next.value !== value) onCommit(next.value);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const steps = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (steps) {
      event.preventDefault();
      step(steps);
    } else if (event.key === "Enter") {
      // Enter also sends the form, which a held key or a wrong number must not.
      if (event.repeat || problem) event.preventDefault();
      commit();
    } else if (event.key === "Escape") settle();
  };

  const onWheel = useEffectEvent((event: WheelEvent) => {
    // Scrolling a panel must not change the fields that pass under the pointer.
    if (document.activeElement !== input.current || event.ctrlKey) return;
    event.preventDefault();
    wheeledPx.current += event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_STEP_PX);
    if (Math.abs(wheeledPx.current) < WHEEL_STEP_PX) return;
    step(-Math.sign(wheeledPx.current));
    wheeledPx.current = 0;
  });
  // React's own wheel listener is passive, and could not keep the page from scrolling.
  useEffect(() => {
    const field = input.current!;
    field.addEventListener("wheel", onWheel, { passive: false });
    return () => field.removeEventListener("wheel", onWheel);
  }, []);

  return (
    <span className="number">
      <span className={`input-box ${typed === undefined ? "" : "typing"} ${/\D$/.test(text) ? "prefixed" : ""}`}>
        <input
          ref={input}
          id={id}
          role="spinbutton"
          aria-label={label}
          aria-valuenow={value ?? undefined}
          aria-valuemin={props.min}
          aria-valuemax={props.max}
          aria-invalid={complaining && problem !== ""}
          autoComplete="off"
          spellCheck={false}
          placeholder="—"
          value={text}
          onChange={({ target }) => setTyped(target.value)}
          onKeyDown={onKeyDown}
          onBlur={() => {
            commit();
            setStepped(undefined);
          }}
        />
        {unit && <span className="unit">{unit}</span>}
      </span>
      {complaining && problem && (
        <span className="complaint" role="alert">
          {problem}
        </span>
      )}
    </span>
  );
}
