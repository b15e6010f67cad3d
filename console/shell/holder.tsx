import type { ReactNode } from "react";
import { ConfirmButton } from "../controls/button.js";
import { Icon } from "../controls/icon.js";
import { api } from "../lab/api.js";
import { named, type Device } from "../lab/device.js";

/** Who holds a device's lease, and a way to take it from them. Nothing, if it is free. */
export function Holder({ device, sentence }: { device: Device; sentence?: boolean }): ReactNode {
  const { kind, name, holder, online } = device;
  return (
    online &&
    holder && (
      <div className={`holder ${sentence ? "problem warn" : ""}`}>
        <Icon name="lock" />
        <span>{sentence ? `The ${kind} “${name}” is held by ${holder}.` : holder}</span>
        <ConfirmButton
          question={`Take the ${kind} “${name}” from ${holder}? Their script or scan will fail.`}
          onPress={() => api.lease.breakLease(named(device))}
        >
          Take control
        </ConfirmButton>
      </div>
    )
  );
}
