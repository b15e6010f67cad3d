import { z } from "zod";
import { isAddressRange } from "#access";
import { DEVICE_NAME, DEVICE_NAME_RULE } from "#contract";
import { BAUD_RATES, MODEL_NAMES, MODELS } from "#performax";

const whole = (min: number, max: number): z.ZodInt => z.int(`a whole number from ${min} to ${max}`).min(min).max(max);
const words = (expected: string): z.ZodString => z.string(expected).min(1);
const port = whole(0, 65535);
const path = words("a path in quotes");
const name = z.string().regex(DEVICE_NAME, `a name of ${DEVICE_NAME_RULE}`);

const refuse = (context: z.RefinementCtx, at: string[], message: string): void =>
  context.addIssue({ code: "custom", path: at, message });

const anyCamera = {
  tcp_port: port.optional(),
  ring_mb: whole(1, 4000).optional(),
  queue_mb: whole(1, 1024 * 1024).optional(),
};

const timeoutS = z.number("a number of seconds from 0.5 to 3600").min(0.5).max(3600);

const anyHardware = {
  library: path.optional(),
  buffer_mb: whole(1, 64 * 1024).optional(),
  frame_timeout_s: timeoutS.optional(),
  call_timeout_s: timeoutS.optional(),
  ...anyCamera,
};

const grabber = {
  index: whole(0, 255).optional(),
  mode: words("the name of one of the camera file's modes, in quotes").optional(),
  api: z.enum(["bi", "ci"]).optional(),
};

const camera = z.discriminatedUnion("driver", [
  z.strictObject({
    driver: z.literal("simulated"),
    width: whole(1, 8192).optional(),
    height: whole(1, 8192).optional(),
    stage: name.optional(),
    ...anyCamera,
  }),
  z.strictObject({ driver: z.literal("replay"), file: path, ...anyCamera }),
  z.strictObject({
    driver: z.literal("aravis"),
    address: words('an address such as "192.168.1.20", or a name from "labrig detect"').optional(),
    ...anyHardware,
  }),
  z
    .strictObject({ driver: z.literal("bitflow"), camfile: path.optional(), ...grabber, ...anyHardware })
    .superRefine(({ camfile, mode }, context) => {
      if (mode !== undefined && camfile === undefined) refuse(context, ["camfile"], "the file that has that mode");
    }),
  z.strictObject({
    driver: z.literal("photonfocus"),
    camfile: words("the path of the camera's .bfml file, in quotes"),
    ...grabber,
    port: whole(0, 255).optional(),
    pfcam_library: path.optional(),
    ...anyHardware,
  }),
]);

/** Two cameras must not be one device. */
const cameras = z.record(name, camera, "tables such as [cameras.main]").superRefine((all, context) => {
  const owners = new Map<string, string>();
  for (const [own, config] of Object.entries(all)) {
    if (config.driver === "simulated" || config.driver === "replay") continue;
    const claims = {
      ...(config.driver === "aravis" ? { address: config.address } : { index: [config.index ?? 0, config.library] }),
      ...(config.driver === "photonfocus" && { port: [config.port ?? 0, config.pfcam_library] }),
    };
    for (const claim of Object.entries(claims)) {
      const owner = owners.get(JSON.stringify(claim));
      if (owner) refuse(context, [own, claim[0]], `another one than camera ${owner} has`);
      owners.set(JSON.stringify(claim), own);
    }
  }
});

const number = z.number("a number");
const axis = z
  .strictObject({
    unit: z.string('a unit such as "mm"').min(1).max(20).optional(),
    pulses_per_unit: z.number("a number above 0").positive().optional(),
    min: number.optional(),
    max: number.optional(),
  })
  .superRefine(({ unit, pulses_per_unit, min = -Infinity, max = Infinity }, context) => {
    if ((unit === undefined) !== (pulses_per_unit === undefined))
      refuse(context, [unit === undefined ? "unit" : "pulses_per_unit"], "both unit and pulses_per_unit, or neither");
    if (min >= max) refuse(context, ["min"], "a number below max");
  });
const axes = z.record(z.string(), axis, "tables such as [stages.xy.axes.x]").optional();
const isHostAndPort = (text: string): boolean => URL.parse(`tcp://${text}`)?.host === text;

/** The keys that each link has, the one that chooses it first. */
const LINK_KEYS = [
  ["serial", "baud", "address"],
  ["tcp", "terminator"],
  ["usb", "usb_driver", "library"],
] as const;

const stage = z
  .discriminatedUnion("driver", [
    z.strictObject({
      driver: z.literal("simulated"),
      model: z.enum(MODEL_NAMES).exclude(["generic"]).optional(),
      axes,
    }),
    z.strictObject({
      driver: z.literal("performax"),
      model: z.enum(MODEL_NAMES),
      serial: words('a port such as "COM5"').optional(),
      baud: z.literal(BAUD_RATES).optional(),
      address: whole(0, 99).optional(),
      tcp: words('an address such as "192.168.1.250:5001"').refine(isHostAndPort).optional(),
      terminator: z.enum(["nul", "cr"]).optional(),
      usb: whole(0, 126).optional(),
      usb_driver: z.enum(["performaxcom", "libusb"]).optional(),
      library: path.optional(),
      timeout_ms: whole(20, 4000).optional(),
      axes,
    }),
  ])
  .superRefine((config, context) => {
    const known = MODELS[config.model ?? "4EX"].axes;
    for (const name in config.axes)
      if (!known.includes(name)) refuse(context, ["axes", name], `one of this model's axes (${known.join(", ")})`);
    if (config.driver !== "performax") return;
    const chosen = LINK_KEYS.find(([key]) => config[key] !== undefined);
    if (!chosen) return refuse(context, ["serial"], "one of serial, tcp and usb");
    for (const key of LINK_KEYS.filter((keys) => keys !== chosen).flat())
      if (config[key] !== undefined) refuse(context, [key], `no such key beside ${chosen[0]}`);
  });

/** Two stages must not be one controller, and those on one port have to agree about it. */
const stages = z.record(name, stage, "tables such as [stages.xy]").superRefine((all, context) => {
  const real = Object.entries(all).flatMap(([own, config]) =>
    config.driver === "performax" ? [{ own, address: 0, baud: 9600, ...config }] : [],
  );
  const links = new Map<string, { first: (typeof real)[number]; owners: Map<number, string> }>();
  for (const one of real) {
    const [key] = LINK_KEYS.find(([each]) => one[each] !== undefined) ?? ["serial"];
    const link = JSON.stringify([key, String(one[key]).toUpperCase(), one.library]);
    const { first, owners } = links.get(link) ?? { first: one, owners: new Map<number, string>() };
    const owner = owners.get(one.address);
    if (owner) refuse(context, [one.own, key === "serial" ? "address" : key], `another one than stage ${owner} has`);
    for (const shared of ["baud", "timeout_ms"] as const)
      if (first[shared] !== one[shared])
        refuse(context, [one.own, shared], `the same as stage ${first.own}, which is on that port too`);
    links.set(link, { first, owners: owners.set(one.address, one.own) });
  }
});

export const labFile = z.strictObject({
  version: z.literal(1, "1, the only format that this labrig knows").optional(),
  lab: z
    .strictObject({
      host: words("an address in quotes").optional(),
      data: path.optional(),
      plugins: path.optional(),
      save_roots: z.array(path, "a list of paths, such as ['D:\\data']").optional(),
      names: z
        .array(
          z.string().regex(/^[\w.-]{1,253}$/, "a host name"),
          'a list of host names, such as ["scope.example.org"]',
        )
        .optional(),
      tcp_allow: z
        .array(
          z.string().refine(isAddressRange, 'an address such as "10.0.0.20" or "10.0.0.0/24"'),
          'a list of addresses, such as ["10.0.0.20"]',
        )
        .optional(),
      shared_memory: z.boolean("true or false").optional(),
      http_port: port.optional(),
      grpc_port: port.optional(),
      broker_port: port.optional(),
      broker: words('an address such as "nats://10.0.0.5:4222"').optional(),
    })
    .optional(),
  cameras: cameras.optional(),
  stages: stages.optional(),
});

export type LabFile = z.infer<typeof labFile>;
export type CameraConfig = z.infer<typeof camera>;
export type HardwareCameraConfig = Exclude<CameraConfig, { driver: "simulated" | "replay" }>;
export type StageConfig = z.infer<typeof stage>;
export type AxisConfig = z.infer<typeof axis>;
