// Stands for a stage in a Python host.
import { STAGE_CALL_DEADLINE_MS, type DeviceConfig, type StageDriver, type StageValue } from "#devices";
import { deviceError, HostConnection } from "./connection.js";

const TIMEOUT_S = STAGE_CALL_DEADLINE_MS / 1000 - 0.5;
const OPEN_TIMEOUT_S = 28;
const IN_PYTHON = { home: "home", jog: "jog", setPosition: "set_position", raw: "raw" };

interface Outline extends Pick<StageDriver, "model" | "axes"> {
  /** The optional ones that it has. */
  methods: (keyof typeof IN_PYTHON)[];
  values: { path: string; declared: Omit<StageValue, "get" | "set">; isSettable: boolean }[];
}

export async function openStage(name: string, config: DeviceConfig): Promise<StageDriver> {
  const { host, outline } = await HostConnection.open<Outline>({
    kind: "stage",
    name,
    config,
    timeoutS: TIMEOUT_S,
    openTimeoutS: OPEN_TIMEOUT_S,
    toError: deviceError,
  });
  const methods = outline.methods.map((each) => [each, (...args: unknown[]) => host.call(IN_PYTHON[each], ...args)]);
  const values = outline.values.map(({ path, declared, isSettable }) => {
    const set = (value: unknown): Promise<void> => host.call("set", path, value);
    return [path, { ...declared, get: () => host.call("get", path), set: isSettable ? set : undefined }];
  });
  return {
    ...(Object.fromEntries(methods) as Pick<StageDriver, keyof typeof IN_PYTHON>),
    model: outline.model,
    axes: outline.axes,
    values: Object.fromEntries(values) as Record<string, StageValue>,
    read: () => host.call("read"),
    move: (targets) => host.call("move", targets),
    stop: (axes, immediate) => host.call("stop", axes, immediate),
    close: () => host.close(),
  };
}
