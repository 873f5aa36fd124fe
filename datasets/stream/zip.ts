import type { FileEntry } from "@zip.js/zip.js";
import { InputError } from "../../runtime/errors.ts";
import { isShortage } from "../../runtime/memory.ts";
import { messageOf } from "../../runtime/realm.ts";
import { type Chunks, collect } from "./byte-reader.ts";
import { chunksOfStream, latin1 } from "./bytes.ts";
import type { ExpansionBudget } from "./inflate.ts";

/** The members of a zip archive by name. Calling one starts to read it. */
export type ZipMembers = ReadonlyMap<string, () => Chunks>;

const MAX_BUFFERED_BYTES = 2 ** 32 - 1;
const DEFLATE = 8;
const OTHER_METHODS: Readonly<Record<number, string>> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "Zstandard",
  95: "xz",
};

export function isZip(head: Uint8Array): boolean {
  return ["PK\x03\x04", "PK\x05\x06"].includes(latin1(head, 0, 4));
}

/** A file that can be read anywhere. */
export interface Seekable {
  readonly size: number;
  read(offset: number, length: number): Promise<Uint8Array>;
}

type Context = { readonly budget: ExpansionBudget; readonly signal?: AbortSignal };

/** The directory is at the end, so without a `file` the stream has to be held in memory. */
export async function openZip(chunks: Chunks, file: Seekable | undefined, context: Context): Promise<ZipMembers> {
  const { Reader, ZipReader } = await import("@zip.js/zip.js/lib/zip-core-native.js");
  if (file) context.budget.earn(file.size);
  const source = file ?? (await inMemory(chunks));
  const reader = Object.assign(new Reader(source), {
    size: source.size,
    readUint8Array: (offset: number, length: number) =>
      source.read(offset, Math.max(0, Math.min(length, source.size - offset))),
  });
  const entries = await new ZipReader(reader, { useWebWorkers: false, checkSignature: true })
    .getEntries()
    .catch(damaged);
  return new Map(
    entries.flatMap((entry) => (entry.directory ? [] : [[entry.filename, () => readMember(entry, context)]])),
  );
}

async function inMemory(chunks: Chunks): Promise<Seekable> {
  const bytes = await collect(chunks, MAX_BUFFERED_BYTES, "A zip archive over 4 GB must be given as a plain file.");
  return { size: bytes.length, read: async (offset, length) => bytes.slice(offset, offset + length) };
}

async function* readMember(entry: FileEntry, { budget, signal }: Context): Chunks {
  const { encrypted, compressionMethod } = entry;
  if (encrypted) throw new InputError("Encrypted zip archives are not supported. Unpack the file first.");
  if (compressionMethod !== 0 && compressionMethod !== DEFLATE) {
    const method = OTHER_METHODS[compressionMethod] ?? `method ${compressionMethod}`;
    throw new InputError(`Zip archives compressed with ${method} are not supported. Unpack the file first.`);
  }
  // The library holds a member to its declared size.
  if (compressionMethod !== 0) budget.spend(entry.uncompressedSize);
  let stop = (_: unknown): void => undefined;
  const pipe = new TransformStream<Uint8Array, Uint8Array>({
    start(controller): void {
      stop = (reason) => controller.error(reason);
    },
  });
  const copied = entry.getData(pipe.writable, { signal });
  copied.catch(stop);
  try {
    yield* chunksOfStream(pipe.readable);
    await copied;
  } catch (error) {
    damaged(error);
  }
}

function damaged(error: unknown): never {
  if (isShortage(error)) throw error;
  throw new InputError(`The zip archive is cut short or damaged (${messageOf(error)}).`);
}
