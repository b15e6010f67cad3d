// From a manifest's keys to the validator's schemas, each with the words that its error ends in.
import { z } from "zod";
import { DEVICE_NAME, DEVICE_NAME_RULE } from "#contract/kinds";
import { expectedOf, type Keys, type KeyType } from "#devices/manifest";

function limited(schema: z.ZodNumber, limits: { min?: number; max?: number; above?: number }): z.ZodNumber {
  let result = schema;
  if (limits.min !== undefined) result = result.min(limits.min);
  if (limits.max !== undefined) result = result.max(limits.max);
  if (limits.above !== undefined) result = result.gt(limits.above);
  return result;
}

export const words = (expected: string): z.ZodString => z.string(expected).min(1);
export const name = z.string().regex(DEVICE_NAME, `a name of ${DEVICE_NAME_RULE}`);

export function schemaOf(key: KeyType, expected = expectedOf(key)): z.ZodType {
  switch (key.type) {
    case "int":
      return limited(z.int(expected), key);
    case "float":
      return limited(z.number(expected), key);
    case "check":
      return z.boolean(expected);
    case "select":
      return z.literal(key.choices, expected);
    case "text": {
      const any = key.mayBeEmpty ? z.string(expected) : words(expected);
      const text = key.maxLength === undefined ? any : any.max(key.maxLength);
      return key.pattern === undefined ? text : text.regex(new RegExp(key.pattern));
    }
    case "list":
      return z.array(words("text in quotes"), expected);
    case "map":
      return z.record(z.string(), z.union([words(expected), z.number()], expected), expected);
    case "table":
      return z.record(z.string(), z.json(expected), expected);
    case "path":
      return words(expected);
    case "stage":
    case "instrument":
      return z.string(expected).regex(DEVICE_NAME);
    case "either":
      return z.union(
        key.of.map((each) => schemaOf(each, expected)),
        expected,
      );
    case "tables":
      return z.record(z.string(), z.strictObject(shapeOf(key.keys)), expected);
  }
}

export function shapeOf(keys: Keys): Record<string, z.ZodType> {
  const schemas = Object.entries(keys).map(([keyName, key]) => {
    const schema = schemaOf(key, key.expected);
    return [keyName, key.required ? schema : schema.optional()] as const;
  });
  return Object.fromEntries(schemas);
}

export const port = limited(z.int("a whole number from 0 to 65535"), { min: 0, max: 65535 });
export const path = words(expectedOf({ type: "path" }));
