import { z } from "zod";
import { isAddressRange } from "#access";
import { KIND_NAMES, KINDS, keysOf, sectionOf, type KindName, type SystemManifest } from "#devices/manifest";
import type { DeviceTables, KnownDriver } from "./devices.js";
import { name, path, port, shapeOf, words } from "./key-schema.js";
import { systemSchemas } from "./systems.js";

const labKeys = z.strictObject({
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
});

export type LabFile = z.infer<typeof labKeys> & DeviceTables;

function devicesSchema(kind: KindName, drivers: readonly KnownDriver[]): z.ZodType {
  const ofKind = drivers.filter((driver) => driver.kind === kind);
  const tables = ofKind.map((driver) =>
    z.strictObject({ driver: z.literal(driver.id), ...shapeOf(keysOf(kind, driver)) }),
  );
  const ours = ofKind.filter(({ bundle }) => !bundle).map(({ id }) => `"${id}"`);
  const expected = `one of ${ours.join(", ")}, or the file of your own driver, such as "./my-${kind}.ts"`;
  const device = z.discriminatedUnion("driver", tables as [(typeof tables)[number]], {
    error: ({ code }) => (code === "invalid_union" ? expected : undefined),
  });
  return z.record(name, device, `tables such as [${sectionOf(kind)}.${KINDS[kind].exampleName}]`).optional();
}

/** The shape of a config whose devices have these drivers. */
export function labFileSchema(
  drivers: readonly KnownDriver[],
  systems: readonly SystemManifest[] = [],
): z.ZodType<LabFile> {
  const sections = KIND_NAMES.map((kind) => [sectionOf(kind), devicesSchema(kind, drivers)] as const);
  return labKeys.extend({ ...Object.fromEntries(sections), ...systemSchemas(systems) }) as z.ZodType<LabFile>;
}
