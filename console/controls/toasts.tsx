import type { ReactNode } from "react";
import { OUTCOME_UNKNOWN } from "../lab/gateway.js";
import { Store, useStore } from "../lab/store.js";
import { Icon } from "./icon.js";

/** Beyond this many, the oldest toast gives way. */
const MAX_TOASTS = 4;
const GOOD_NEWS_MS = 4000;

interface Toast {
  tone: "good" | "warn" | "bad";
  text: string;
  /** Why a press did nothing, which is of no use once it can be tried again. */
  isPassing?: boolean;
}

const toasts = new Store<Toast[]>([]);
const dismiss = (toast: Toast): void => toasts.set(toasts.get().filter((other) => other !== toast));

function show(toast: Toast): void {
  toasts.set([...toasts.get().filter((other) => other.text !== toast.text), toast].slice(-MAX_TOASTS));
  if (toast.tone === "good") setTimeout(() => dismiss(toast), GOOD_NEWS_MS);
}

/** Bad news stays until it is dismissed. */
export const notify = (tone: Toast["tone"], text: string): void => show({ tone, text });

/** Tells why a press failed, until the button is pressed again, or the lab or a device comes back. */
export const notifyFailure = (text: string): void => show({ tone: "bad", text, isPassing: text !== OUTCOME_UNKNOWN });

/** With no text, all of them. */
export function dismissFailure(text?: string): void {
  toasts
    .get()
    .filter((toast) => toast.isPassing && (text === undefined || toast.text === text))
    .forEach(dismiss);
}

export function Toasts(): ReactNode {
  return (
    <div className="toasts">
      {useStore(toasts).map((toast) => (
        <div key={toast.text} className={`toast ${toast.tone}`} role={toast.tone === "good" ? "status" : "alert"}>
          <Icon name={toast.tone === "good" ? "check" : "warning"} />
          <p>{toast.text}</p>
          {/* A button that went by itself would let a click through to what is under it. */}
          {toast.tone !== "good" && (
            <button type="button" className="button quiet square" aria-label="Dismiss" onClick={() => dismiss(toast)}>
              <Icon name="close" />
            </button>
          )}
        </div>
      ))}
    </div>
  );
}
