import type { ReactNode } from "react";
import type { FrameFact } from "#contract";
import { moment, quantity, rounded } from "../controls/format.js";

function textOf({ name, text, unit }: FrameFact): string {
  const number = text.trim() === "" || name.endsWith(".name") ? NaN : Number(text);
  if (!Number.isFinite(number)) return `${text} ${unit}`.trim();
  if (/(^|\.)time_s$/.test(name)) return `${moment(number)} + ${Math.floor((number % 1) * 1000)} ms`;
  return unit ? quantity(number, unit, unit === "s" ? 4 : 7) : String(rounded(number));
}

function List({ facts }: { facts: FrameFact[] }): ReactNode {
  return (
    <dl className="stored-facts">
      {facts.map((fact) => (
        <div key={fact.name}>
          <dt>{fact.name.replace(/_s$/, "").replaceAll("_", " ")}</dt>
          <dd>{textOf(fact)}</dd>
        </div>
      ))}
    </dl>
  );
}

export function FrameFacts({ facts }: { facts: FrameFact[] }): ReactNode {
  if (facts.length === 0) return <p className="hint">Nothing was noted of this frame.</p>;
  const fromStart = facts.filter(({ isFromStart }) => isFromStart);
  return (
    <>
      <List facts={facts.filter(({ isFromStart }) => !isFromStart)} />
      {fromStart.length > 0 && (
        <details>
          <summary>The lab at the start</summary>
          <List facts={fromStart} />
        </details>
      )}
    </>
  );
}
