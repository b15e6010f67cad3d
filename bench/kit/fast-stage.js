// The stage of fast_devices.py, as a driver in JavaScript.
import { defineStage } from "labrig/driver";

export default defineStage({
  name: "fast",
  summary: "A stage that takes no time",
  open() {
    let position = 0;
    return {
      model: "Fast",
      axes: { z: { unit: "µm", tolerance: 0.01 } },
      read: () => ({ z: { position, moving: false } }),
      move(targets) {
        position = targets.z;
      },
      stop() {},
    };
  },
});
