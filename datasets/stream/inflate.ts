import { InputError } from "../../runtime/errors.ts";
import { node } from "../../runtime/host.ts";
import { isShortage } from "../../runtime/memory.ts";
import { ByteReader, type Chunks, cutShort } from "./byte-reader.ts";
import { chunksOfStream } from "./bytes.ts";

const FREE_BYTES = 128e6;
/** Sparse matrices compress 3 to 20 times; runs of one byte, 1000 times. */
const MAX_RATIO = 100;

/** Stops a file that expands without end. All layers of compression in one file draw on one budget. */
export class ExpansionBudget {
  private remaining = FREE_BYTES;

  /** Credits bytes of the file as it is stored. */
  earn(bytes: number): void {
    this.remaining += MAX_RATIO * bytes;
  }

  /** Passes the file as it is stored through, crediting each chunk. */
  async *earning(chunks: Chunks): Chunks {
    for await (const chunk of chunks) {
      this.earn(chunk.length);
      yield chunk;
    }
  }

  /** Charges bytes that came out of a decompressor. */
  spend(bytes: number): void {
    this.remaining -= bytes;
    if (this.remaining >= 0) return;
    throw new InputError(
      `The compressed data expand past the limit of ${FREE_BYTES / 1e6} MB plus ${MAX_RATIO} times their size. ` +
        "If the file is sound, unpack it first or save it without compression.",
    );
  }
}

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** Decompresses gzip or zlib data. */
export async function* inflate(chunks: Chunks, budget: ExpansionBudget): Chunks {
  try {
    for await (const chunk of node ? inflateByZlib(node, chunks) : inflateInBrowser(chunks)) {
      budget.spend(chunk.length);
      yield chunk;
    }
  } catch (error) {
    const code = String((error as { code?: unknown } | undefined)?.code);
    if (code === "Z_BUF_ERROR") throw cutShort();
    if (isShortage(error) || (!code.startsWith("Z_") && (node || !(error instanceof TypeError)))) throw error;
    throw new InputError(`The compressed data are damaged (${(error as Error).message}).`);
  }
}

/** Faster than the standard stream, and it takes a file of several gzip members. */
function inflateByZlib(host: NodeJS.Process, chunks: Chunks): Chunks {
  const { pipeline, Readable } = host.getBuiltinModule("node:stream");
  const unzip = host.getBuiltinModule("node:zlib").createUnzip({ chunkSize: 1 << 18 });
  // Errors arrive through the iteration, which leaves nothing for the callback to do.
  return pipeline(Readable.from(chunks, { objectMode: false }), unzip, () => {});
}

async function* inflateInBrowser(chunks: Chunks): Chunks {
  const reader = new ByteReader(chunks);
  const decompression = new DecompressionStream(isGzip(await reader.peek(2)) ? "gzip" : "deflate");
  const rest = reader.rest()[Symbol.asyncIterator]();
  const source = new ReadableStream({
    async pull(controller): Promise<void> {
      const next = await rest.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
  });
  yield* chunksOfStream(source.pipeThrough(decompression));
}
