// Makes the manifest of a driver whose code is a Python class.
import {
  manifestOf,
  type CameraManifest,
  type Description,
  type DeviceConfig,
  type HostedContext,
  type InstrumentManifest,
  type Keys,
  type PythonClass,
  type StageManifest,
  type ValuesOf,
} from "#devices/manifest";

interface Manifests {
  camera: CameraManifest;
  stage: StageManifest;
  instrument: InstrumentManifest;
}

export interface PythonDefinition<K extends Keys> extends Omit<Description<K, ValuesOf<K>>, "link"> {
  python(config: ValuesOf<K>): PythonClass;
}

/** Every start reads the manifests, so the code that speaks to a host is imported only when a device is opened. */
const OPENERS = {
  camera: async (config: DeviceConfig, { name }: HostedContext) =>
    (await import("./camera.js")).openCamera(name, config),
  stage: async (config: DeviceConfig, { name }: HostedContext) => (await import("./stage.js")).openStage(name, config),
  instrument: async (config: DeviceConfig, context: HostedContext) =>
    (await import("./instrument.js")).openInstrument(context, config),
};

export function pythonDriver<Kind extends keyof Manifests, const K extends Keys>(
  kind: Kind,
  definition: PythonDefinition<K>,
): Manifests[Kind] {
  return { ...manifestOf<Manifests[Kind]>(kind, definition), open: OPENERS[kind] };
}
