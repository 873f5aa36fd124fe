import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { errorCode } from "../datasets/errors.ts";
import { writeFileAtomic } from "../datasets/write/atomic.ts";
import { canonicalJson, decodeJson, encodeJson } from "./json.ts";

const FORMAT = 1;

/** A file name for whatever `identity` describes. It stays the same in later releases, so that they find it. */
export function keyOf(kind: string, identity: unknown): string {
  const hash = createHash("sha256").update(canonicalJson([FORMAT, kind, identity]));
  return `${kind}-${hash.digest("hex").slice(0, 24)}`;
}

export function pathOf(directory: string, key: string, extension: string): string {
  return join(directory, `${key}.${extension}`);
}

export function resultPath(directory: string, key: string): string {
  return pathOf(directory, key, "json");
}

export async function saveRecord(path: string, value: unknown): Promise<void> {
  await writeFileAtomic(path, `${encodeJson({ format: FORMAT, value })}\n`);
}

/** A record that is absent, damaged or of another format reads as undefined, so that its work is done again. */
export async function loadRecord<Value>(path: string): Promise<{ value: Value } | undefined> {
  try {
    const record = decodeJson(await readFile(path, "utf8")) as { format?: number; value: Value } | null;
    return record?.format === FORMAT ? record : undefined;
  } catch (error) {
    if (error instanceof SyntaxError || errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}
