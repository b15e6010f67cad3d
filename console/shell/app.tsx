import { useLayoutEffect, type ReactNode } from "react";
import { Button } from "../controls/button.js";
import { Icon, type IconName } from "../controls/icon.js";
import { Badge, Empty } from "../controls/parts.js";
import { Toasts } from "../controls/toasts.js";
import logo from "../icon.svg";
import { useTheme } from "../lab/preferences.js";
import { useLab } from "../lab/state.js";
import { useHash } from "../lab/use-hash.js";
import { FiltersPage } from "../pages/filters.js";
import { InstrumentsPage } from "../pages/instruments.js";
import { LabPage } from "../pages/lab.js";
import { LivePage } from "../pages/live.js";
import { PluginsPage } from "../pages/plugins.js";
import { RecordingsPage } from "../pages/recordings.js";
import { ScansPage } from "../pages/scans.js";
import { StagePage } from "../pages/stage.js";
import { Activity } from "./activity.js";
import { stateOf } from "./device-state.js";
import { PageGuard } from "./page-guard.js";
import { useReconnection } from "./reconnection.js";
import { StopAll } from "./stop-all.js";
import { UnsafeChip } from "./unsafe-values.js";

const PAGES: { path: string; title: string; icon: IconName; Page: () => ReactNode }[] = [
  { path: "#/live", title: "Live", icon: "camera", Page: LivePage },
  { path: "#/stage", title: "Stage", icon: "stage", Page: StagePage },
  { path: "#/instruments", title: "Instruments", icon: "instrument", Page: InstrumentsPage },
  { path: "#/filters", title: "Filters", icon: "filters", Page: FiltersPage },
  { path: "#/plugins", title: "Plugins", icon: "plugin", Page: PluginsPage },
  { path: "#/scans", title: "Scans", icon: "scan", Page: ScansPage },
  { path: "#/recordings", title: "Recordings", icon: "folder", Page: RecordingsPage },
  { path: "#/lab", title: "Lab", icon: "gateway", Page: LabPage },
];

const OUTAGES = {
  down: "The lab is out of reach, so what you see is out of date. If labrig was stopped, its recordings, moves and scans have ended. If only the connection is lost, they go on. Reconnecting…",
  "no-broker":
    "The lab’s devices are out of reach, so what you see is out of date. Recordings and moves go on unless labrig was stopped. Waiting for the lab’s broker…",
};

export function App(): ReactNode {
  const { link, devices } = useLab();
  const hash = useHash();
  const has = (kind: string): boolean => devices.some((device) => device.kind === kind);
  const firstPath = has("instrument") && !has("camera") ? "#/instruments" : "#/live";
  const { path, title, Page } =
    PAGES.find((page) => `${hash}/`.startsWith(`${page.path}/`)) ?? PAGES.find((page) => page.path === firstPath)!;
  const listed = PAGES.filter((page) => page.path !== "#/instruments" || has("instrument"));
  const [theme, setTheme] = useTheme();
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);
  useReconnection(devices);
  const otherTheme = theme === "dark" ? "light" : "dark";
  const outage = (link === "down" || link === "no-broker") && OUTAGES[link];
  const offline = devices.filter((device) => stateOf(device).word === "Offline").length;

  return (
    <>
      <title>{`${title} · labrig`}</title>
      <header className="top">
        <span className="brand">
          <img src={logo} alt="" />
          <span>labrig</span>
        </span>
        <nav aria-label="Pages">
          {listed.map((page) => (
            <a key={page.path} href={page.path} aria-label={page.title} aria-current={page.path === path && "page"}>
              <Icon name={page.icon} />
              <span>{page.title}</span>
            </a>
          ))}
        </nav>
        <span className="activity">
          <Activity />
          {link === "up" && offline > 0 && (
            <a href="#/lab">
              <Badge tone="bad">{offline} offline</Badge>
            </a>
          )}
        </span>
        <a className="button quiet square" href="manual/console.html" target="_blank" aria-label="Help" title="Help">
          <Icon name="help" />
        </a>
        <Button
          tone="quiet"
          icon={otherTheme === "light" ? "sun" : "moon"}
          label={`Use the ${otherTheme} theme`}
          onPress={() => setTheme(otherTheme)}
        />
        <UnsafeChip />
        <StopAll />
      </header>
      {outage && (
        <p className="outage" role="alert">
          {outage}
        </p>
      )}
      <main aria-label={title} className={outage ? "outdated" : undefined}>
        <PageGuard key={path}>
          {devices.length === 0 ? <Empty icon="gateway" title="Looking for the lab…" /> : <Page />}
        </PageGuard>
      </main>
      <Toasts />
    </>
  );
}
