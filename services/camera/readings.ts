import { answerIsOptional } from "#base";
import type { FeatureValue, Reading } from "#devices";
import type { Camera } from "./camera.js";

const DEFAULT_EVERY_S = 1;
const LEAST_EVERY_S = 0.1;

/** Polls a camera's readings, each at its own rate. The next poll of one is due only after the last has ended. */
export class Readings {
  private latest = new Map<string, FeatureValue | null>();
  private readonly timers = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly camera: Camera,
    private readonly onChange: () => void,
  ) {}

  /** Null while the camera is away, or does not give the reading. */
  get(name: string): FeatureValue | null {
    return this.camera.connected ? (this.latest.get(name) ?? null) : null;
  }

  poll(name: string, { everyS = DEFAULT_EVERY_S }: Reading): void {
    const { latest } = this;
    const again = async (): Promise<void> => {
      const value = await this.read(name).catch(answerIsOptional);
      if (latest !== this.latest) return;
      const hasChanged = latest.get(name) !== (value ?? null);
      latest.set(name, value ?? null);
      if (hasChanged) this.onChange();
      this.timers.set(name, setTimeout(() => void again(), Math.max(everyS, LEAST_EVERY_S) * 1000).unref());
    };
    void again();
  }

  /** Ends all polling. */
  clear(): void {
    for (const timer of this.timers.values()) clearTimeout(timer);
    this.timers.clear();
    this.latest = new Map();
  }

  private read(name: string): Promise<FeatureValue | null> {
    const { camera } = this;
    return camera.steady(() => camera.callDriver((driver) => driver.readFeature(name)));
  }
}
