import { useRef, useState } from "react";
import type { Json, ValueEntry } from "#contract";
import { noteEdit } from "../controls/edits.js";
import { setValues, type Address } from "../lab/device.js";
import { messageOf } from "../lab/gateway.js";

export interface Setting {
  /** What was last asked for here, until the device has answered, and then the device's own. */
  value: Json;
  set(value: Json): void;
  error: string;
}

/** One call is under way at a time. Of the values that come meanwhile, as from a spinning wheel, the last is sent. */
export function useSetting(address: Address, entry: ValueEntry): Setting {
  const [asked, setAsked] = useState<{ value: Json }>();
  const [error, setError] = useState("");
  const newest = useRef<{ value: Json }>(undefined);

  const send = async (): Promise<boolean> => {
    try {
      for (let sent; sent !== newest.current;) {
        sent = newest.current!;
        await setValues(address, { [entry.path]: sent.value });
      }
      return true;
    } catch (thrown) {
      setError(messageOf(thrown));
      return false;
    } finally {
      newest.current = undefined;
      setAsked(undefined);
    }
  };
  const set = (value: Json): void => {
    const isIdle = !newest.current;
    newest.current = { value };
    setAsked(newest.current);
    setError("");
    if (isIdle) noteEdit(newest, send());
  };
  return { value: asked ? asked.value : (entry.value ?? null), set, error };
}
