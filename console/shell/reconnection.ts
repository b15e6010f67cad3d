import { useEffect, useRef } from "react";
import { dismissFailure } from "../controls/toasts.js";
import type { Device } from "../lab/device.js";
import { stateOf } from "./device-state.js";

/** When a device comes back, alone or with the whole lab, the failures of earlier presses are out of date. */
export function useReconnection(devices: Device[]): void {
  const reachable = devices.filter((device) => device.online && stateOf(device).word !== "Offline").length;
  const before = useRef(reachable);
  useEffect(() => {
    if (reachable > before.current) dismissFailure();
    before.current = reachable;
  }, [reachable]);
}
