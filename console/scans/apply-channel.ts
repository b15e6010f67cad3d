import { setValues } from "../lab/device.js";
import { currentLab } from "../lab/state.js";
import { stepsToChannel, type ChannelUse } from "./channels.js";
import type { Channel } from "./experiment.js";

/** Sets the lab up as the channel has it. No stage moves, so its focus offset is left out. */
export async function applyChannel(channel: Channel, use: ChannelUse): Promise<void> {
  for (const [device, path, value] of stepsToChannel(currentLab().devices, channel, use))
    await setValues(device, { [path]: value });
}
