import { createRoot } from "react-dom/client";
import "uplot/dist/uPlot.min.css";
import "./styles/theme.css";
import "./styles/shell.css";
import "./styles/controls.css";
import "./styles/viewer.css";
import "./styles/pages.css";
import { keepHistory } from "./instruments/history.js";
import { followLab } from "./lab/state.js";
import { MapKeeper } from "./map/map-keeper.js";
import { App } from "./shell/app.js";

followLab();
keepHistory();
createRoot(document.getElementById("root")!).render(
  <>
    <App />
    <MapKeeper />
  </>,
);
