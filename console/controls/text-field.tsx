import { useState, type ReactNode } from "react";

interface TextFieldProps {
  id?: string;
  label?: string;
  value: string;
  /** For Enter, and for leaving the field. */
  onCommit: (text: string) => void;
}

/** No update replaces what is being typed. */
export function TextField({ id, label, value, onCommit }: TextFieldProps): ReactNode {
  const [typed, setTyped] = useState<string>();
  /** The text when the field got the focus. An update would drop the selection. */
  const [held, setHeld] = useState<string>();
  const hold = (): void => setHeld(held ?? value);
  const finish = (keep: boolean): void => {
    if (keep && typed !== undefined) onCommit(typed);
    setTyped(undefined);
    setHeld(undefined);
  };
  return (
    <input
      id={id}
      type="text"
      className={typed === undefined ? undefined : "typing"}
      aria-label={label}
      autoComplete="off"
      spellCheck={false}
      value={typed ?? held ?? value}
      onFocus={hold}
      onPointerDown={hold}
      onChange={({ target }) => setTyped(target.value)}
      onKeyDown={({ key }) => {
        if (key === "Enter") finish(true);
        else if (key === "Escape") finish(false);
        else hold();
      }}
      onBlur={() => finish(true)}
    />
  );
}

interface PromptProps {
  label: string;
  placeholder: string;
  value: string;
  onChange: (text: string) => void;
}

/** Text that waits for a button. */
export function Prompt({ label, onChange, ...rest }: PromptProps): ReactNode {
  return (
    <input
      type="text"
      aria-label={label}
      autoComplete="off"
      onChange={({ target }) => onChange(target.value)}
      {...rest}
    />
  );
}
