// The drivers that come with labrig. Messages and the manual list them in this order.
import type { KindName, Manifest, SystemManifest } from "#devices";
import aravis from "./aravis/manifest.js";
import bitflow from "./bitflow/manifest.js";
import {
  microManager,
  microManagerCamera,
  microManagerInstrument,
  microManagerStage,
} from "./micro-manager/manifest.js";
import { performax, simulatedStage } from "./performax/manifest.js";
import photonfocus from "./photonfocus/manifest.js";
import { pythonCamera, pythonInstrument, pythonStage } from "./python/manifest.js";
import pylablib from "./pylablib/manifest.js";
import pymeasure from "./pymeasure/manifest.js";
import replay from "./replay/manifest.js";
import simulatedCamera from "./simulated-camera/manifest.js";
import { simulatedLight, simulatedShutter, simulatedWheel } from "./simulated-instruments/manifest.js";
import { simulatedPiezo } from "./simulated-piezo/manifest.js";
import text from "./text/manifest.js";

export const BUILT_IN: readonly Manifest<KindName>[] = [
  simulatedCamera,
  replay,
  aravis,
  bitflow,
  photonfocus,
  pythonCamera,
  microManagerCamera,
  pylablib,
  simulatedStage,
  performax,
  simulatedPiezo,
  pythonStage,
  microManagerStage,
  simulatedLight,
  simulatedShutter,
  simulatedWheel,
  text,
  pythonInstrument,
  microManagerInstrument,
  pymeasure,
];

export const SYSTEMS: readonly SystemManifest[] = [microManager];
