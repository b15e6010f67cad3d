// Small pieces of layout, with no state of the lab.
import type { ReactNode } from "react";
import { usePreference } from "../lab/preferences.js";
import { Icon, type IconName } from "./icon.js";

export type Tone = "good" | "warn" | "bad" | "busy" | "idle";

export function Badge({ tone, title, children }: { tone: Tone; title?: string; children: ReactNode }): ReactNode {
  return (
    <span className={`badge ${tone}`} title={title}>
      {children}
    </span>
  );
}

export function Lamp({ tone, on, children }: { tone: Tone; on: boolean; children: string }): ReactNode {
  return (
    <span className={`lamp ${on ? tone : ""}`} role="img" aria-label={`${children}: ${on ? "on" : "off"}`}>
      {children}
    </span>
  );
}

/** An error or a warning. It shows nothing if there is no text. */
export function Problem({ tone = "bad", children }: { tone?: "bad" | "warn"; children?: string | false }): ReactNode {
  return (
    children && (
      <p className={`problem ${tone}`} role="alert">
        {children}
      </p>
    )
  );
}

/** A part of a panel that folds away, and remembers whether it did. */
export function Section(props: {
  title: string;
  folded?: boolean;
  note?: string | false;
  noteTone?: Tone;
  children: ReactNode;
}): ReactNode {
  const [open, setOpen] = usePreference(`${props.folded ? "folded" : "open"}.${props.title}`, !props.folded);
  return (
    <section className="section" aria-label={props.title}>
      <h3>
        <button type="button" aria-expanded={open} onClick={() => setOpen(!open)}>
          <Icon name="right" />
          {props.title}
          {props.note && <Badge tone={props.noteTone ?? (props.note === "On" ? "busy" : "idle")}>{props.note}</Badge>}
        </button>
      </h3>
      {open && <div className="section-body">{props.children}</div>}
    </section>
  );
}

interface CardProps {
  title: string;
  aside?: ReactNode;
  /** For content that has its own margins. */
  flush?: boolean;
  children: ReactNode;
}

export function Card({ title, aside, flush, children }: CardProps): ReactNode {
  return (
    <section className="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {aside}
      </header>
      {flush ? children : <div className="card-body">{children}</div>}
    </section>
  );
}

export function Empty({ icon, title, children }: { icon: IconName; title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="empty">
      <Icon name={icon} />
      <h2>{title}</h2>
      <p>{children}</p>
    </div>
  );
}

/** A progress bar. With no share, it shows only that something is under way. */
export function Meter({ label, share, tone = "busy" }: { label: string; share?: number; tone?: Tone }): ReactNode {
  return <progress className={tone} aria-label={label} value={share} />;
}

export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  const shown = Object.entries(facts).filter(([, fact]) => fact !== undefined && fact !== false);
  return (
    <dl className="facts">
      {shown.map(([name, fact]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{fact}</dd>
        </div>
      ))}
    </dl>
  );
}

/** A control with its name beside it. */
export function Labelled({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <label className="field">
      <span className="name">{label}</span>
      {children}
    </label>
  );
}

export function Headings({ names }: { names: string[] }): ReactNode {
  return (
    <thead>
      <tr>{names.map((name) => (name ? <th key={name}>{name}</th> : <td key="" />))}</tr>
    </thead>
  );
}
