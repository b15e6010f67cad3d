import type { ReactNode } from "react";
import { entriesOf, type Device } from "../lab/device.js";
import { DeviceNotice } from "../shell/device-state.js";
import { Presets } from "../values/presets.js";
import { ValueSection } from "../values/value-form.js";
import { BackgroundSection } from "./background-section.js";
import { FilterSection, useCatalog } from "./filter-section.js";

export function ProcessingPanel({ filters }: { filters: Device }): ReactNode {
  return (
    <>
      <DeviceNotice device={filters} />
      <FilterSection filters={filters} catalog={useCatalog(filters)} />
      <BackgroundSection filters={filters} />
      <ValueSection title="Slowdown" folded device={filters} entries={entriesOf(filters, "slowdown")} />
      <Presets device={filters} folded />
    </>
  );
}
