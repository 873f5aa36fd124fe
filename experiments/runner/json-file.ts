import { readFile } from "node:fs/promises";
import { type ZodType, z } from "zod";
import { systemFault } from "../../datasets/errors.ts";
import { InputError } from "../../runtime/errors.ts";

/** Reads a JSON file that must fit the schema. Any fault is an `InputError` that names the file and the place in it. */
export async function readJsonFile<Content>(path: string, schema: ZodType<Content>): Promise<Content> {
  let json: unknown;
  try {
    json = JSON.parse(decode(await readFile(path)));
  } catch (error) {
    const fault = error instanceof SyntaxError ? error.message : systemFault(error);
    throw fault ? new InputError(`Cannot read ${path}: ${fault}.`, { cause: error }) : error;
  }
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  throw new InputError(`Cannot use ${path}:\n${z.prettifyError(new z.ZodError(parsed.error.issues.slice(0, 5)))}`);
}

/** Editors and shells on Windows save a byte-order mark, and some UTF-16. */
function decode(bytes: Uint8Array): string {
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
}
