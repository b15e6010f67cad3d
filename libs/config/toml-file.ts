import { parse, TomlError } from "smol-toml";
import { z } from "zod";
import { LabrigError, messageOf, MiB, quote, shorten, withoutHashComments } from "#base";
import { readTextFile } from "#system";
import { seeLine } from "./toml-lines.js";

const MAX_DEPTH = 32;
export const MOVE_TO_TOP = "move it to the top of the file, above the first [heading]";

type Path = readonly PropertyKey[];

const valueAt = (root: unknown, path: Path): unknown =>
  path.reduce((node, key) => (node as Record<PropertyKey, unknown> | undefined)?.[key], root);
const keyText = (path: Path): string =>
  shorten(
    path
      .map((key) => (typeof key === "number" ? `[${key + 1}]` : `.${String(key)}`))
      .join("")
      .slice(1),
  );

function innerSchema(schema: z.core.$ZodType, key: PropertyKey): z.core.$ZodType {
  if (schema instanceof z.ZodObject) return schema.shape[key as string] as z.ZodType;
  if (schema instanceof z.ZodRecord) return schema.valueType;
  return (schema as z.ZodArray).element;
}

/** The keys that the table at `path` may have, given what the file says so far. */
function keysAt(schema: z.core.$ZodType, data: unknown, path: Path): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) return keysAt(schema.unwrap(), data, path);
  if (schema instanceof z.ZodDiscriminatedUnion) {
    const key = schema.def.discriminator;
    const options = schema.options as z.ZodObject[];
    const chosen = options.find((option) => z.safeParse(option.shape[key] as z.ZodType, valueAt(data, [key])).success);
    return chosen ? keysAt(chosen, data, path) : [];
  }
  const [first, ...rest] = path;
  if (first === undefined) return schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
  return keysAt(innerSchema(schema, first), valueAt(data, [first]), rest);
}

/** In TOML, a line that is added at the end of a file belongs to its last table. */
function isPlainTopKey(schema: z.ZodType, key: string, value: unknown): boolean {
  return typeof value !== "object" && keysAt(schema, undefined, []).includes(key);
}

function explain(issue: z.core.$ZodIssue, schema: z.ZodType, data: unknown): string {
  const { path } = issue;
  if (issue.code === "unrecognized_keys") {
    const key = issue.keys[0]!;
    const name = keyText([...path, key]);
    if (isPlainTopKey(schema, key, valueAt(data, [...path, key])))
      return `${name} is in the wrong place; ${MOVE_TO_TOP}`;
    return `${name} is not a known key; expected one of ${keysAt(schema, data, path).join(", ")}`;
  }
  if (issue.code === "invalid_key") return `${keyText(path)}: expected ${issue.issues[0]?.message}`;
  return wrongValue(data, path, expectedBy(issue));
}

function expectedBy(issue: z.core.$ZodIssue): string {
  // Zod's own messages all begin so, and ours never do.
  if (!issue.message.startsWith("Invalid")) return issue.message;
  const { values, options } = issue as { values?: unknown[]; options?: unknown[] };
  const choices = values ?? options;
  return choices ? `one of ${choices.map(quote).join(", ")}` : "a table of keys and values";
}

/** Says what the file has at `path`, and what it should have. */
export function wrongValue(data: unknown, path: Path, expected: string): string {
  const found = valueAt(data, path);
  return `${keyText(path)} is ${found === undefined ? "missing" : quote(found)}; expected ${expected}`;
}

/** A value such as 5 mm, 0,5 or .5, also in a list. */
const MISWRITTEN_NUMBER =
  /^[^"'=]*=\s*(?:[+-]?\d[\d.]*(?:,\d|\s*[a-zµμ%])|[^"'#]*(?<![\w.])\.\d|\[[^"'#]*\d ?[a-zµμ%])/i;

function syntaxHint(line: string): string {
  if (/^\s*(pattern|error|no_error|acknowledge|identity)\s*=\s*"[^"]*\\/.test(line))
    return " Put a pattern in single quotes, as in 'P=(\\d+)'.";
  if (/"[^"]*\\/.test(line)) return " Put a Windows path in single quotes, as in 'C:\\data'.";
  if (/[^\S \t]/.test(line)) return " The line holds a non-breaking or other special space. Type it again.";
  if (/[“”‘’]/.test(line)) return " Use straight quotes, not curly ones.";
  if (MISWRITTEN_NUMBER.test(line.slice(0, 500)))
    return " Write a number like 0.5, without a unit or a decimal comma. Text needs quotes around it.";
  return /=\s*[^\s\d"'[{+-]/.test(line) ? " Text needs quotes around it." : "";
}

/** VISA calls it a termination. */
const isTerminator = (path: Path): boolean => /terminat(or|ion)$/.test(String(path.at(-1)));

/** In double quotes, "C:\temp\new" is valid TOML, and holds a tab and a line break. */
function findControlCharacter(node: unknown, path: Path): Path | undefined {
  if (typeof node === "string") return /\p{Cc}/u.test(node) && !isTerminator(path) ? path : undefined;
  if (typeof node !== "object" || node === null) return undefined;
  for (const [key, value] of Array.isArray(node) ? node.entries() : Object.entries(node)) {
    const found = findControlCharacter(value, [...path, key]);
    if (found) return found;
  }
  return undefined;
}

/** Refuses what is nested so deeply that checking it, or showing it in a message, could overflow the stack. */
export function checkDepth(node: unknown, file: string, depth = 0): void {
  if (typeof node !== "object" || node === null) return;
  if (depth > MAX_DEPTH)
    throw new LabrigError("invalid_argument", `${file}: tables and lists can be nested at most ${MAX_DEPTH} deep.`);
  for (const value of Object.values(node)) checkDepth(value, file, depth + 1);
}

export function readTomlText(file: string): Promise<string> {
  return readTextFile(file, MiB, withoutHashComments);
}

/** Reads a TOML file that a user wrote. An error names the file, the key or line, and what was expected. */
export async function readTomlFile<Schema extends z.ZodType>(file: string, schema: Schema): Promise<z.infer<Schema>> {
  return parseToml(await readTomlText(file), file, schema);
}

export function parseToml<Schema extends z.ZodType>(text: string, file: string, schema: Schema): z.infer<Schema> {
  return checkShape(schema, tomlData(text, file), file);
}

export function tomlData(text: string, file: string): unknown {
  let data: unknown;
  try {
    data = parse(text, { maxDepth: MAX_DEPTH });
  } catch (error) {
    const line = error instanceof TomlError ? error.line : 1;
    const cause = messageOf(error).split("\n")[0]!.replace("Invalid TOML document: ", "");
    throw new LabrigError(
      "invalid_argument",
      `${file}, line ${line}: ${shorten(cause)}.${syntaxHint(text.split("\n")[line - 1] ?? "")}`,
    );
  }
  // The parser does not count the parts of a dotted key.
  checkDepth(data, file);
  const escaped = findControlCharacter(data, []);
  if (escaped) {
    const remedy =
      escaped[0] === "instruments"
        ? "Leave the terminator out of a command, and put a pattern or a Windows path in single quotes."
        : "Put a Windows path in single quotes, as in 'C:\\temp'.";
    const cause = `${keyText(escaped)} holds a control character`;
    throw new LabrigError("invalid_argument", `${file}: ${cause}. ${remedy}${seeLine(text, escaped)}`);
  }
  return data;
}

/** Checks what a user wrote in `file`. An error names the file, the key, what was expected and, given `text`, the line. */
export function checkShape<Schema extends z.ZodType>(
  schema: Schema,
  data: unknown,
  file: string,
  text = "",
): z.infer<Schema> {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  // A misspelt key also makes the right one missing; the misspelling is the news.
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0]!;
  const path = issue.code === "unrecognized_keys" ? [...issue.path, issue.keys[0]!] : issue.path;
  throw new LabrigError("invalid_argument", `${file}: ${explain(issue, schema, data)}.${seeLine(text, path)}`);
}
