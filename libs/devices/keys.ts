// A driver's config keys, as plain data. They need no package, and can be sent between processes.
import { quote } from "#base";
import { DEVICE_NAME_RULE } from "#contract/kinds";

interface Described<Value> {
  /** One sentence for the manual and for `labrig driver list`. */
  help: string;
  required?: boolean;
  /** What the driver gets if the config does not have the key. */
  default?: Value;
  /** Ends the message about a wrong value: "expected ...". Without it, the type and the limits are named. */
  expected?: string;
}

interface Limits {
  min?: number;
  max?: number;
}

type ValueType =
  | ({ type: "int" } & Limits)
  | ({ type: "float"; above?: number } & Limits)
  | { type: "check" }
  | { type: "select"; choices: readonly (string | number)[] }
  /** `pattern` is the source of a regular expression. */
  | { type: "text"; pattern?: string; maxLength?: number; mayBeEmpty?: boolean }
  /** A list of texts. */
  | { type: "list" }
  /** A table from names that the user chooses to texts or numbers. */
  | { type: "map" }
  /** The driver gets it absolute. A relative one starts at the config's folder. */
  | { type: "path" };

export type KeyType =
  | ValueType
  | { type: "either"; of: readonly ValueType[] }
  /** The stage that holds a simulated camera's sample. By default it is the lab's first simulated stage. */
  | { type: "stage" }
  /** An instrument of the same config, whose values a simulated camera is told. */
  | { type: "instrument" }
  /** A table that may hold anything, for code that checks it itself. */
  | { type: "table" }
  /** Tables that the user names, each with these keys. */
  | { type: "tables"; keys: Keys };

export type Key = KeyType & Described<string | number | boolean>;
export type Keys = Readonly<Record<string, Key>>;

interface PlainValues {
  int: number;
  float: number;
  check: boolean;
  list: string[];
  map: Record<string, string | number>;
  table: Record<string, unknown>;
}

type ValueOf<K> = K extends { type: keyof PlainValues }
  ? PlainValues[K["type"]]
  : K extends { choices: readonly (infer Choice)[] }
    ? Choice
    : K extends { of: readonly (infer Each)[] }
      ? ValueOf<Each>
      : K extends { keys: infer Inner }
        ? Record<string, ValuesOf<Inner>>
        : string;

type AlwaysThere = { required: true } | { default: unknown };

/** What a config's table holds, once it has been checked against these keys. */
export type ValuesOf<K> = { -readonly [N in keyof K as K[N] extends AlwaysThere ? N : never]: ValueOf<K[N]> } & {
  -readonly [N in keyof K as K[N] extends AlwaysThere ? never : N]?: ValueOf<K[N]>;
};

/** A key that breaks a rule. The user reads "KEY is VALUE; expected EXPECTED". */
export interface Problem {
  /** A list leads into a table, as `["axes", "x", "min"]` does. */
  key: string | string[];
  expected: string;
}

function limitsText({ min, max, above }: Limits & { above?: number }): string {
  if (above !== undefined) return max === undefined ? ` above ${above}` : ` above ${above}, up to ${max}`;
  if (min === undefined) return max === undefined ? "" : ` up to ${max}`;
  return max === undefined ? ` from ${min} up` : ` from ${min} to ${max}`;
}

/** The values that a key takes, in words. */
export function expectedOf(key: KeyType): string {
  switch (key.type) {
    case "int":
      return `a whole number${limitsText(key)}`;
    case "float":
      return `a number${limitsText(key)}`;
    case "check":
      return "true or false";
    case "select":
      return `one of ${key.choices.map(quote).join(", ")}`;
    case "text": {
      const length = key.maxLength === undefined ? "" : `, of up to ${key.maxLength} characters`;
      return `text in quotes${length}${key.pattern === undefined ? "" : `, which matches ${key.pattern}`}`;
    }
    case "list":
      return 'a list of texts, such as ["a", "b"]';
    case "map":
      return 'a table such as { a = "x", b = 2 }';
    case "table":
      return 'a table such as { a = "x", b = true }';
    case "path":
      return "a path in quotes";
    case "stage":
    case "instrument":
      return `a name of ${DEVICE_NAME_RULE}`;
    case "either":
      return key.of.map(expectedOf).join(", or ");
    case "tables":
      return `tables with the keys ${Object.keys(key.keys).join(", ")}`;
  }
}
