// Makes the manifest of a driver whose code is a Python class.
import {
  manifestOf,
  type CameraManifest,
  type Description,
  type DeviceConfig,
  type HostedContext,
  type InstrumentManifest,
  type Finding,
  type Keys,
  type Probe,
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

function classCheck(kind: keyof Manifests, source: PythonClass): Probe<Finding> {
  return { what: "Python class", run: async () => (await import("./examine.js")).checkDriverClass(kind, source) };
}

export function pythonDriver<Kind extends keyof Manifests, const K extends Keys>(
  kind: Kind,
  definition: PythonDefinition<K>,
): Manifests[Kind] {
  const checks = (config: ValuesOf<K>): Probe<Finding>[] => {
    const source = definition.python(config);
    const own = definition.checks?.(config);
    // A large group checks itself, or its class would be imported once for each of its devices.
    return source.group && own ? own : [classCheck(kind, source), ...(own ?? [])];
  };
  return { ...manifestOf<Manifests[Kind]>(kind, { ...definition, checks }), open: OPENERS[kind] };
}
