// What the viewer asks of the gateway, apart from the lab's socket: a large picture must not hold up a stop.
import type { PictureRequest } from "#contract";
import type { Failure, StoredPart, StoredPictureHeader } from "../../services/gateway/http/messages.js";
import { named } from "../lab/device.js";
import { apiUrl, CallError } from "../lab/gateway.js";
import { ARRAYS } from "../viewer/picture-stream.js";
import type { Viewed } from "./address.js";

const DEADLINE_MS = 150_000;

export interface StoredPicture extends StoredPictureHeader {
  pixels: ArrayLike<number>;
}

async function get(route: string, query: Record<string, string>): Promise<Response> {
  const response = await fetch(apiUrl(route, query), { signal: AbortSignal.timeout(DEADLINE_MS) }).catch(() => {
    throw new CallError("unavailable", "The gateway is out of reach.");
  });
  if (response.ok) return response;
  const { error } = (await response.json()) as { error: Failure };
  throw new CallError(error.code, error.message);
}

export async function fetchPicture(request: Partial<PictureRequest>): Promise<StoredPicture> {
  const message = await (await get("picture", { request: JSON.stringify(request) })).arrayBuffer();
  const start = 4 + new DataView(message).getUint32(0, true);
  const header = JSON.parse(new TextDecoder().decode(message.slice(4, start))) as StoredPictureHeader;
  return { ...header, pixels: new ARRAYS[header.dtype as keyof typeof ARRAYS](message, start) };
}

/** Whether it may have further parts, on other PCs too. */
export const isScanOrStore = (path: string): boolean => /\.(csv|scan\.json|ome\.zarr)$/.test(path);

export async function fetchParts({ device, path }: Viewed): Promise<StoredPart[]> {
  if (!isScanOrStore(path)) return [{ ...named(device), path, isFolder: false }];
  return (await (await get("parts", { ...named(device), path })).json()) as StoredPart[];
}
