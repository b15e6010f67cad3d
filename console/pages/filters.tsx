import type { ReactNode } from "react";
import { CameraActions } from "../camera/actions.js";
import { Select } from "../controls/choices.js";
import { Empty } from "../controls/parts.js";
import { BackgroundNotice } from "../filters/background-section.js";
import { chainNames, Chains } from "../filters/chains.js";
import { FilterSection, loadedFilter, useCatalog } from "../filters/filter-section.js";
import { TracePlot } from "../filters/trace-plot.js";
import { entriesOf, numberOf, setValues, valueOf, type Device } from "../lab/device.js";
import { usePreference } from "../lab/preferences.js";
import { useDevices } from "../lab/state.js";
import { useChosen } from "../shell/device-picker.js";
import { DeviceNotice } from "../shell/device-state.js";
import { Presets } from "../values/presets.js";
import { ValueSection } from "../values/value-form.js";
import { Viewer, type RegionTool } from "../viewer/viewer.js";

function traceRegionTool(filters: Device): RegionTool {
  const edges = (centre: string, size: string): [number, number] => {
    const length = numberOf(filters, `trace/region/${size}`);
    const start = numberOf(filters, `trace/region/${centre}`) - (length >> 1);
    return [start, start + length];
  };
  const [x0, x1] = edges("center_x", "width");
  const [y0, y1] = edges("center_y", "height");
  return {
    label: "Draw the region to trace",
    marked: valueOf(filters, "trace/region/enabled") ? { x0, x1, y0, y1 } : undefined,
    apply(drawn) {
      const width = drawn.x1 - drawn.x0;
      const height = drawn.y1 - drawn.y0;
      const region = {
        center_x: drawn.x0 + (width >> 1),
        center_y: drawn.y0 + (height >> 1),
        width,
        height,
        enabled: true,
      };
      return setValues(filters, { trace: { region, enabled: true } });
    },
  };
}

function FiltersView({ camera, filters }: { camera: Device; filters: Device }): ReactNode {
  const catalog = useCatalog(filters);
  const streams = [...(loadedFilter(filters) ? ["filtered"] : []), ...chainNames(filters)];
  const [wanted, choose] = usePreference(`stream.${filters.name}`, "");
  const second = streams.includes(wanted) ? wanted : streams[0];
  return (
    <div className="workbench">
      <div className="bench">
        <DeviceNotice device={filters} />
        <BackgroundNotice filters={filters} />
        <Viewer
          camera={camera}
          filters={filters}
          second={second}
          regionTool={traceRegionTool(filters)}
          actions={<CameraActions camera={camera} />}
          extras={
            streams.length > 1 && <Select label="Second image" value={second!} choices={streams} onChange={choose} />
          }
        />
        <TracePlot filters={filters} />
      </div>
      <aside className="side">
        <div className="tab-panel">
          <FilterSection filters={filters} catalog={catalog} />
          <Chains filters={filters} catalog={catalog} />
          <ValueSection title="Trace of a region" folded device={filters} entries={entriesOf(filters, "trace")} />
          <Presets device={filters} folded />
        </div>
      </aside>
    </div>
  );
}

export function FiltersPage(): ReactNode {
  const camera = useChosen("camera");
  const filters = useDevices("filters").find(({ name }) => name === camera?.name);
  if (camera && filters) return <FiltersView key={camera.name} camera={camera} filters={filters} />;
  return (
    <Empty icon="filters" title="No filter service is running">
      Each camera has one, unless the lab was started with --only.
    </Empty>
  );
}
