import { crc32 } from "node:zlib";
import type { Entry } from "yauzl";
import { InputError } from "../../matrix/errors.ts";
import { type Chunks, collect } from "./byte-reader.ts";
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

export function isZip(head: Buffer): boolean {
  return ["PK\x03\x04", "PK\x05\x06"].includes(head.toString("latin1", 0, 4));
}

/** Opens a zip archive for the time of `use`. Its directory is at the end, so a stream has to be held in memory. */
export async function withZip<Result>(
  source: string | Chunks,
  context: { readonly budget: ExpansionBudget; readonly signal?: AbortSignal },
  use: (members: ZipMembers) => Promise<Result>,
): Promise<Result> {
  const { default: yauzl } = await import("yauzl");
  const options = { autoClose: false };
  const opening =
    typeof source === "string"
      ? yauzl.openPromise(source, options)
      : yauzl.fromBufferPromise(
          await collect(source, MAX_BUFFERED_BYTES, "A zip archive over 4 GB must be given as a plain file."),
          options,
        );
  const zip = await opening.catch(damaged);
  if (typeof source === "string") context.budget.earn(zip.fileSize);

  async function* read(entry: Entry): Chunks {
    if (entry.isEncrypted()) throw new InputError("Encrypted zip archives are not supported. Unpack the file first.");
    if (entry.compressionMethod !== 0 && entry.compressionMethod !== DEFLATE) {
      const method = OTHER_METHODS[entry.compressionMethod] ?? `method ${entry.compressionMethod}`;
      throw new InputError(`Zip archives compressed with ${method} are not supported. Unpack the file first.`);
    }
    // yauzl holds a member to its declared size, but does not verify its checksum.
    if (entry.compressionMethod !== 0) context.budget.spend(entry.uncompressedSize);
    let checksum = 0;
    try {
      for await (const chunk of await zip.openReadStreamPromise(entry)) {
        context.signal?.throwIfAborted();
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      damaged(error);
    }
    if (checksum !== entry.crc32) damaged(new Error(`wrong checksum of ${entry.fileName}`));
  }

  try {
    const members = new Map<string, () => Chunks>();
    try {
      for await (const entry of zip.eachEntry()) members.set(entry.fileName, () => read(entry));
    } catch (error) {
      damaged(error);
    }
    return await use(members);
  } finally {
    zip.close();
  }
}

function damaged(error: unknown): never {
  throw new InputError(`The zip archive is cut short or damaged (${error instanceof Error ? error.message : error}).`);
}
