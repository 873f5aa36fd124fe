import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { errorCode } from "../datasets/errors.ts";
import { writeFileAtomic } from "../datasets/write/atomic.ts";
import { InputError } from "../runtime/errors.ts";
import { canonicalJson, decodeJson, encodeJson } from "./json.ts";

/** Of the records. `loadRecord` must open every one that was released. */
const FORMAT = 1;
/** Never changes, whatever the format. */
const KEY_VERSION = 1;

/** A file name for whatever `identity` describes. It stays the same in later releases, so that they find it. */
export function keyOf(kind: string, identity: unknown): string {
  const hash = createHash("sha256").update(canonicalJson([KEY_VERSION, kind, identity]));
  return `${kind}-${hash.digest("hex").slice(0, 24)}`;
}

export function pathOf(directory: string, key: string, extension: string): string {
  return join(directory, `${key}.${extension}`);
}

export function resultPath(directory: string, key: string): string {
  return pathOf(directory, key, "json");
}

export async function saveRecord(path: string, value: unknown): Promise<void> {
  await writeFileAtomic(path, `${encodeJson({ format: FORMAT, value, checksum: checksumOf(value) })}\n`);
}

function checksumOf(value: unknown): string {
  return createHash("sha256").update(encodeJson({ value })).digest("hex");
}

interface StoredRecord<Value> {
  readonly format?: number;
  readonly value: Value;
  /** Releases wrote none. */
  readonly checksum?: string;
}

/** A record that is absent or damaged reads as undefined, so that its work is done again. A newer one is an error. */
export async function loadRecord<Value>(path: string): Promise<{ value: Value } | undefined> {
  try {
    const record = decodeJson(await readFile(path, "utf8")) as StoredRecord<Value> | null;
    if (record?.format === undefined) return undefined;
    if (record.format === FORMAT) {
      const { value, checksum } = record;
      return checksum === undefined || checksum === checksumOf(value) ? { value } : undefined;
    }
    throw new InputError(
      `${path} has the format ${JSON.stringify(record.format)}, and this version of cj-ss-rr knows only ${FORMAT}. A newer one ` +
        "probably wrote it: upgrade, or use another folder.",
    );
  } catch (error) {
    if (error instanceof SyntaxError || errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}
