import { useState } from "react";
import type { Calibration } from "#contract";
import type { Device } from "../lab/device.js";
import type { Picture } from "./picture-stream.js";

/** The camera's calibration, unless the picture is of another size, or came through another objective. */
export function useCalibration({ camera: status }: Device, picture: Picture | undefined): Calibration | undefined {
  const now = { timestampS: picture?.timestampS, opticsId: status?.optics?.id };
  const [arrival, setArrival] = useState(now);
  if (arrival.timestampS !== now.timestampS) setArrival(now);
  const isSameSize = picture?.frameWidth === status?.frameWidth && picture?.frameHeight === status?.frameHeight;
  return isSameSize && arrival.opticsId === now.opticsId ? status?.calibration : undefined;
}
