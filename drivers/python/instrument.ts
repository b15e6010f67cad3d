// Stands for an instrument in a Python host.
import { LabrigError } from "#base";
import {
  INSTRUMENT_CALL_TIMEOUT_S,
  INSTRUMENT_OPEN_TIMEOUT_S,
  type AnyInstrumentValue,
  type DeviceConfig,
  type HostedContext,
  type InstrumentDatum,
  type InstrumentDriver,
} from "#devices";
import { HostConnection, type HostError } from "./connection.js";

interface Outline {
  model: string;
  harmless: boolean;
  hasCheck: boolean;
  values: { path: string; declared: AnyInstrumentValue; functions: string[] }[];
}

/** To the service, only a LabrigError shows that the device is there. */
function toError({ code, message }: HostError): Error {
  return code ? new LabrigError(code, message) : new Error(message);
}

async function callGivingWay(
  host: HostConnection,
  signal: AbortSignal | undefined,
  method: string,
  ...args: unknown[]
): Promise<unknown> {
  const giveWay = (): void => host.send({ giveWay: true });
  signal?.addEventListener("abort", giveWay);
  try {
    return await host.call(method, ...args);
  } finally {
    signal?.removeEventListener("abort", giveWay);
    if (signal?.aborted) host.send({ giveWay: false });
  }
}

function standIn(host: HostConnection, path: string, method: string): unknown {
  if (method !== "set") return (signal?: AbortSignal) => callGivingWay(host, signal, method, path);
  return (datum: InstrumentDatum, signal: AbortSignal) => callGivingWay(host, signal, method, path, datum);
}

export async function openInstrument({ name, onLost }: HostedContext, config: DeviceConfig): Promise<InstrumentDriver> {
  const { host, outline } = await HostConnection.open<Outline>({
    kind: "instrument",
    name,
    config,
    timeoutS: INSTRUMENT_CALL_TIMEOUT_S - 0.5,
    openTimeoutS: INSTRUMENT_OPEN_TIMEOUT_S - 2,
    toError,
  });
  host.onLost = (reason) => onLost?.(new LabrigError("unavailable", reason));
  const values = outline.values.map(({ path, declared, functions }) => {
    const standIns = functions.map((method) => [method, standIn(host, path, method)] as const);
    return [path, { ...declared, ...Object.fromEntries(standIns) }] as const;
  });
  return {
    model: outline.model,
    harmless: outline.harmless,
    values: Object.fromEntries(values) as InstrumentDriver["values"],
    check: outline.hasCheck ? () => host.call("check") : undefined,
    close: () => host.close(),
  };
}
