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
import { adviceFor, isBare, parseTyped, shownPrefix } from "./typed-number.js";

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
  prefix: string,
  { unit = "", min = -Infinity, max = Infinity, integer, clips }: NumberFieldProps,
): number | string {
  const value = parseTyped(text, unit, prefix);
  if (value === undefined) return adviceFor(text, unit);
  if (integer && !Number.isInteger(value)) return "Write a whole number.";
  if (clips) return Math.min(Math.max(value, min), max);
  if (value < min) return `The least is ${quantity(min, unit, 12)}.`;
  return value > max ? `The most is ${quantity(max, unit, 12)}.` : value;
}

/** A format that would hide digits is not used, since a step or an edit of that text would drop them from the value. */
function editableText(value: number, { unit = "", format = "" }: NumberFieldProps): string {
  const formatted = isNumberFormat(format) ? formatter(format)(value).trim().replace("u", "µ") : "";
  return parseNumber(formatted, unit) === value && parseTyped(formatted, unit) === value
    ? formatted
    : numberText(value, unit);
}

/** ARIA takes no exponent, so a number that would be written with one is left out. */
const ariaNumber = (value?: number | null): number | undefined =>
  typeof value === "number" && /^[-\d.]+$/.test(String(value)) ? value : undefined;

export function NumberField(props: NumberFieldProps): ReactNode {
  const { id, label, value, unit = "", onCommit } = props;
  const input = useRef<HTMLInputElement>(null);
  /** What is being typed. No update replaces it. */
  const [typed, setTyped] = useState<string>();
  /** The text when the edit began. An update would drop the selection, and what is typed would be added to the number. */
  const [held, setHeld] = useState<string>();
  /** The last stepped number. Its text is kept for as long as it is the value, so that the cursor stays on its digit. */
  const [stepped, setStepped] = useState<ReturnType<typeof stepDigit>>();
  const [complaining, setComplaining] = useState(false);
  const wheeledPx = useRef(0);

  const valueText = value === null ? "" : editableText(value, props);
  const settledText = stepped?.value === value ? stepped.text : valueText;
  const shownText = held ?? settledText;
  const text = typed ?? shownText;
  const prefix = shownPrefix(shownText, unit);
  const reading = typed === undefined ? undefined : read(typed, prefix, props);
  const problem = typeof reading === "string" ? reading : "";

  // A form with such a field cannot be sent, so a slip never moves a stage to the number that was there before.
  useLayoutEffect(() => input.current!.setCustomValidity(problem), [problem]);
  useLayoutEffect(() => {
    if (stepped) input.current!.setSelectionRange(stepped.cursor, stepped.cursor);
  }, [stepped]);

  const hold = (): void => setHeld(shownText);
  const settle = (): void => {
    setHeld(undefined);
    setTyped(undefined);
    setComplaining(false);
  };
  const commit = (): void => {
    if (problem) return setComplaining(true);
    settle();
    if (typeof reading === "number") onCommit(reading);
  };
  const step = (steps: number): void => {
    const meant = typed === undefined ? parseNumber(text) : parseTyped(typed, unit, prefix);
    if (meant === undefined) return;
    // A step knows nothing of units, so "20" that stands for 20 ms is first written out.
    const plain = parseNumber(text) === meant ? text : editableText(meant, props);
    const next = stepDigit(plain, input.current!.selectionEnd ?? text.length, steps, props);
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
    else hold();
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
          aria-valuenow={ariaNumber(value)}
          aria-valuemin={ariaNumber(props.min)}
          aria-valuemax={ariaNumber(props.max)}
          aria-invalid={complaining && problem !== ""}
          autoComplete="off"
          spellCheck={false}
          placeholder="—"
          value={text}
          onChange={({ target }) => {
            hold();
            setTyped(target.value);
          }}
          onFocus={hold}
          onPointerDown={hold}
          onKeyDown={onKeyDown}
          onBlur={() => {
            commit();
            setStepped(undefined);
          }}
        />
        {unit && <span className="unit">{isBare(text) ? prefix + unit : unit}</span>}
      </span>
      {complaining && problem && (
        <span className="complaint" role="alert">
          {problem}
        </span>
      )}
    </span>
  );
}
