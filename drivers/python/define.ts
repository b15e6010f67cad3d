// Makes the manifest of a driver whose code is a Python class.
import {
  manifestOf,
  type CameraManifest,
  type Description,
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

export function pythonDriver<Kind extends keyof Manifests, const K extends Keys>(
  kind: Kind,
  definition: PythonDefinition<K>,
): Manifests[Kind] {
  return manifestOf<Manifests[Kind]>(kind, definition);
}
