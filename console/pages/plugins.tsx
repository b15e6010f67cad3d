import { lazy, Suspense, type ReactNode } from "react";
import { Button } from "../controls/button.js";
import { Card, Empty, Problem } from "../controls/parts.js";
import { api } from "../lab/api.js";
import { entriesOf, setValues, textOf, valueOf, type Device } from "../lab/device.js";
import { usePreference } from "../lab/preferences.js";
import { useDevices } from "../lab/state.js";
import { usePolled } from "../lab/use-polled.js";
import { DeviceNotice } from "../shell/device-state.js";
import { FormCell } from "../values/form-cell.js";
import { Presets } from "../values/presets.js";

// Its libraries are large, and few visits need them.
const Designer = lazy(() => import("../designer/designer.js"));

function PluginCard({ plugin }: { plugin: Device }): ReactNode {
  const device = plugin.name;
  const isOpen = valueOf(plugin, "open") === true;
  // A reloaded file may only have moved its controls, of which no event tells.
  const revision = [isOpen, ...entriesOf(plugin, "controls").map(({ path }) => path)].join();
  const form = usePolled(device, () => api.plugin.getForm({ device }), 2000, revision).data?.form;
  const toggle = (
    <Button tone={isOpen ? "quiet" : "primary"} onPress={() => setValues(plugin, { open: !isOpen })}>
      {isOpen ? "Close" : "Open"}
    </Button>
  );
  return (
    <Card flush title={`${form?.icon ?? ""} ${form?.name || device}`.trim()} aside={toggle}>
      <div className="card-body">
        <DeviceNotice device={plugin} />
        <fieldset className="plugin-form" disabled={!isOpen}>
          {form?.controls.map((control) => (
            <FormCell
              key={control.id}
              address={plugin}
              control={{ ...control, text: textOf(plugin, `texts/${control.id}`) }}
              entry={plugin.values.get(`controls/${control.id}`)}
            />
          ))}
        </fieldset>
        <Problem>{textOf(plugin, "error")}</Problem>
      </div>
      {entriesOf(plugin, "controls").some(({ readOnly, kind }) => !readOnly && kind !== "button") && (
        <Presets device={plugin} folded />
      )}
    </Card>
  );
}

function InstalledPlugins({ problems, folder }: { problems: string[]; folder: ReactNode }): ReactNode {
  const plugins = useDevices("plugin");
  return (
    <>
      {/* A file that cannot be loaded at all has no form in which to say so. */}
      {problems.map((problem) => (
        <Problem key={problem} tone="warn">
          {problem}
        </Problem>
      ))}
      {plugins.length === 0 && (
        <Empty icon="plugin" title="No plugins yet">
          A plugin is a form of your own, with code behind it. Design one here, or run{" "}
          <code>labrig new plugin NAME</code>. It appears as soon as its file is in {folder}.
        </Empty>
      )}
      <div className="cards plugins">
        {plugins.map((plugin) => (
          <PluginCard key={plugin.name} plugin={plugin} />
        ))}
      </div>
      {plugins.length > 0 && <p className="hint">These are the files in {folder}.</p>}
    </>
  );
}

export function PluginsPage(): ReactNode {
  const device = useDevices("filters")[0]?.name;
  const listing = usePolled(
    device ?? "",
    async () => (device ? api.filters.listFilters({ device }) : undefined),
    2000,
  ).data;
  const [isDesigning, setDesigning] = usePreference("designing", false);
  const folder = (
    <>
      the plugins folder
      {listing?.folder && (
        <>
          , <code>{listing.folder}</code>
        </>
      )}
    </>
  );
  return (
    <div className="page">
      <div className="row spread">
        <h1>{isDesigning ? "Form designer" : "Plugins"}</h1>
        <Button icon={isDesigning ? "left" : "plus"} onPress={() => setDesigning(!isDesigning)}>
          {isDesigning ? "Back to the plugins" : "Design a form"}
        </Button>
      </div>
      {isDesigning ? (
        <Suspense>
          <Designer folder={folder} />
        </Suspense>
      ) : (
        <InstalledPlugins problems={listing?.problems ?? []} folder={folder} />
      )}
    </div>
  );
}
