import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { fileError, LabrigError } from "./errors.js";

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

/** Decodes text as editors save it: UTF-8 or UTF-16, with or without a BOM, and with any line ending. */
export function decodeText(bytes: Uint8Array, path: string, lenient?: "any code page"): string {
  const encoding = encodingOf(bytes);
  const decode = (fatal: boolean): string =>
    new TextDecoder(encoding, { fatal })
      .decode(bytes)
      .replace(/\r+\n?/g, (ends) => (ends.endsWith("\n") ? "\n" : "\n".repeat(ends.length)));
  let text: string;
  try {
    text = decode(!lenient);
  } catch {
    const line = decode(false).split("\ufffd")[0]?.split("\n").length;
    throw new LabrigError(
      "invalid_argument",
      `${path}, line ${line}: this is not UTF-8 text, and the code page is unknown. Save the file as UTF-8.`,
    );
  }
  if (text.includes("\0"))
    throw new LabrigError("invalid_argument", `${path} is not a text file that labrig can read. Save it as UTF-8.`);
  // DOS tools end a file with Ctrl-Z.
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}

/** The one way in for text files that people write. */
export async function readTextFile(path: string, maxBytes = 1 << 20, lenient?: "any code page"): Promise<string> {
  try {
    // A pipe or a device has no size to ask for, and may have no end.
    const bytes = await buffer(createReadStream(path, { end: maxBytes }));
    if (bytes.length > maxBytes)
      throw new LabrigError(
        "out_of_range",
        `${path} is larger than the ${maxBytes >> 20} MiB allowed. Is it the right file?`,
      );
    return decodeText(bytes, path, lenient);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** Cuts a text into pieces that each fit a request, never within a character. An empty text is one piece. */
export function textPieces(text: string): string[] {
  return text.match(/[^]{1,14000}/gu) ?? [""];
}
