// A stage, a camera and a plugin that answer within this process, for tests that run many scans or steer their timing.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { DescService } from "@bufbuild/protobuf";
import { LabrigError } from "#base";
import { subjectOf, type Address, type Bus, type Handlers } from "#bus";
import type { LabConfig } from "#config";
import { CameraService, decode, DeviceService, encode, ImagesService, LeaseService, StageService } from "#contract";
import type { AxisStatus, CameraStatus, Json, PlainOf, StageStatus, ValueEntry } from "#contract";
import { tempDir } from "./cleanup.js";

type Taken = PlainOf<typeof ImagesService.method.takeImages.output>;

export interface FakeAxis extends Partial<AxisStatus> {
  unit: string;
  pulsesPerUnit: number;
  positionPulses: number;
}

/** A data folder in memory where there is such a place, since a scan waits for its disk a dozen times. */
export function quickDataConfig(): LabConfig {
  const dataDir = tempDir(existsSync("/dev/shm") ? "/dev/shm" : undefined);
  return { dataDir, saveRoots: [], pluginsDir: join(dataDir, "plugins") } as unknown as LabConfig;
}

/** Stage `s` has the given axes, camera `c` has 8x8 frames, and plugin `p` has the values `a` and `b`. */
export function fakeDevices(axes: Record<string, FakeAxis>) {
  const routes = new Map<string, (request: Uint8Array) => Promise<Uint8Array>>();
  const fake = {
    axes,
    camera: { roi: [0, 8, 0, 8], camera_binning: [1, 1], "binning/enabled": false, "binning/time": 1 } as Record<
      string,
      Json
    >,
    /** Adds to what the camera says of itself. */
    cameraStatus: {} as Partial<CameraStatus>,
    plugin: { a: 0, b: 0 } as Record<string, Json>,
    /** The calls that have arrived, such as "plugin.setValues". */
    calls: [] as string[],
    /** Each value that was set, as its setting ended. */
    assigned: [] as Record<string, Json>[],
    /** Each point that was stored, and where the motors stood. */
    frames: [] as { cell: number[]; row: number; pulses: Record<string, number> }[],
    /** The rows that the camera was asked to sync although an earlier run took them. */
    adoptedRows: [] as number[],
    attributes: {} as { multiscales: Json; labrig: Record<string, Json> },
    /** Runs before a call is answered. It can wait, or fail the call. */
    intercept: (_call: string): unknown => undefined,
    frameTimeS: (_row: number): number => Date.now() / 1000,
  };

  function serve<Service extends DescService>(
    address: Address,
    service: Service,
    handlers: Partial<Handlers<Service>>,
  ) {
    for (const method of service.methods) {
      const handler = (handlers as Record<string, (request: unknown) => object>)[method.localName];
      routes.set(subjectOf(address, method.name), async (request) => {
        const call = `${address.kind}.${method.localName}`;
        fake.calls.push(call);
        await fake.intercept(call);
        return encode(method.output, handler?.(decode(method.input, request)) ?? {});
      });
    }
  }

  function serveValues(address: Address, values: Record<string, Json>, traits?: Record<string, Partial<ValueEntry>>) {
    const entryOf = (path: string) => {
      if (traits && !traits[path]) throw new LabrigError("not_found", `There is no value "${path}".`);
      return { path, kind: "float", value: values[path], readback: values[path], ...traits?.[path] } as ValueEntry;
    };
    serve(address, LeaseService, {});
    serve(address, DeviceService, {
      getValues: ({ path }) => ({ entries: (path ? [path] : Object.keys(values)).map(entryOf) }),
      setValues(request) {
        const changes = request.values as Record<string, Json>;
        Object.assign(values, changes);
        fake.assigned.push(changes);
        return { entries: Object.keys(changes).map(entryOf) };
      },
    });
  }

  const stage = { kind: "stage", name: "s" } as const;
  const camera = { kind: "camera", name: "c" } as const;
  const plugin = { kind: "plugin", name: "p" } as const;
  const stageStatus = () => {
    const statuses = Object.entries(axes).map(([name, axis]) => ({
      name,
      position: axis.positionPulses / axis.pulsesPerUnit,
      reach: 2 ** 31 / axis.pulsesPerUnit,
      ...axis,
    }));
    return { status: { name: "s", connected: true, axes: statuses } as StageStatus };
  };
  const axisValues = Object.keys(axes).flatMap((name) =>
    ["enabled", "speed", "ramp_ms"].map((key) => `${name}/${key}`),
  );
  serveValues(stage, Object.fromEntries(axisValues.map((path) => [path, 1])));
  serveValues(camera, fake.camera);
  serveValues(plugin, fake.plugin);
  serve(stage, StageService, {
    getStage: stageStatus,
    move({ targets }) {
      for (const [name, target] of Object.entries(targets))
        axes[name]!.positionPulses = Math.round(target * axes[name]!.pulsesPerUnit) + 0;
      return stageStatus();
    },
  });
  serve(camera, CameraService, {
    getCamera: () => ({
      status: { name: "c", connected: true, frameWidth: 8, frameHeight: 8, ...fake.cameraStatus } as CameraStatus,
    }),
  });
  serve(camera, ImagesService, {
    openImages: ({ path }) => ({
      path,
      frameBytes: 128,
      imageBytes: 128,
      hasPixelSize: true,
      freeBytes: 1e15,
      bootedAtS: 1,
    }),
    describeImages({ json }) {
      fake.attributes = JSON.parse(Buffer.from(json).toString());
      return {};
    },
    restateImages({ json }) {
      Object.assign(fake.attributes.labrig, JSON.parse(Buffer.from(json).toString()).labrig);
      return {};
    },
    takeImages({ cell, row, mayAnswerEarly }) {
      const pulses = Object.fromEntries(Object.entries(axes).map(([name, axis]) => [name, axis.positionPulses]));
      fake.frames.push({ cell, row, pulses });
      return mayAnswerEarly ? { pending: true } : { timestampS: fake.frameTimeS(row) };
    },
    finishImages: ({ row }) => ({ taken: { timestampS: fake.frameTimeS(row) } as Taken }),
    syncImages({ earlier = [] }) {
      fake.adoptedRows.push(...earlier.map(({ row }) => row));
      return {};
    },
  });

  const addresses: Address[] = [stage, camera, plugin];
  const bus = {
    commands: {
      caller: { who: "a test", leaseId: "lease-of-a-test" },
      maxPayloadBytes: 1 << 20,
      request: (subject: string, request: Uint8Array) => routes.get(subject)!(request),
      subscribe: () => () => undefined,
    },
    directory: { known: [], resolve: async () => stage, list: async () => addresses },
    as: (): unknown => bus,
  };
  /** `traits` has an entry for each of its values. */
  function addInstrument(name: string, values: Record<string, Json>, traits: Record<string, Partial<ValueEntry>>) {
    addresses.push({ kind: "instrument", name });
    serveValues({ kind: "instrument", name }, values, traits);
  }
  return Object.assign(fake, { addInstrument, bus: bus as unknown as Bus });
}
