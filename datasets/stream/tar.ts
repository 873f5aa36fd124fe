import { pipeline, Readable } from "node:stream";
import { InputError } from "../../kernels/errors.ts";
import { type Chunks, cutShort } from "./byte-reader.ts";

export interface ArchiveMember {
  /** With forward slashes and no leading "./". It is only ever compared, never used as a path. */
  readonly name: string;
  readonly chunks: Chunks;
}

export function isTar(head: Buffer): boolean {
  return head.toString("latin1", 257, 262) === "ustar" && (head[262] === 0 || head[264] === 0);
}

/** The regular files of a tar stream, in order. What the caller leaves unread of a member is skipped. */
export async function* tarMembers(chunks: Chunks): AsyncGenerator<ArchiveMember> {
  const { extract } = await import("tar-stream");
  const archive = extract({ allowUnknownFormat: true });
  const source = Readable.from(chunks, { objectMode: false });
  let sourceError: unknown;
  source.once("error", (error) => {
    sourceError = error;
  });
  pipeline(source, archive, () => {});

  const explain = (error: unknown): unknown => {
    if (sourceError !== undefined && sourceError !== error) return sourceError;
    if (!(error instanceof Error)) return error;
    if (/unexpected end/i.test(error.message)) return cutShort();
    return /tar header|header exceeds/i.test(error.message) ? new InputError("The tar archive is damaged.") : error;
  };
  try {
    for await (const entry of archive) {
      const parts: AsyncIterator<Buffer> = entry[Symbol.asyncIterator]();
      const next = (): Promise<IteratorResult<Buffer>> => parts.next().catch((error) => Promise.reject(explain(error)));
      // With no `return` method, a reader that stops early leaves the archive open for the next member.
      const member = { [Symbol.asyncIterator]: () => ({ next }) };
      if (entry.header.type === "file") yield { name: entry.header.name.replace(/^\.\//, ""), chunks: member };
      while (!(await next()).done);
    }
  } catch (error) {
    throw explain(error);
  }
}
