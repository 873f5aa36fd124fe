import { InputError } from "../../runtime/errors.ts";
import { requireMemory } from "../../runtime/memory.ts";
import { concat } from "./bytes.ts";

export type Chunks = AsyncIterable<Uint8Array>;

/** Reads a stream by lengths rather than by chunks. */
export class ByteReader {
  /** Bytes handed out so far. */
  position = 0;
  private readonly chunks: AsyncIterator<Uint8Array>;
  private pending: Uint8Array = new Uint8Array();
  /** Chunks after `pending` that `lookAhead` has drawn. */
  private readonly ahead: Uint8Array[] = [];

  constructor(chunks: Chunks) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  /** The next `length` bytes, or fewer at the end, without consuming them. */
  async peek(length: number): Promise<Uint8Array> {
    const parts = this.pending.length > 0 ? [this.pending] : [];
    for (let held = this.pending.length; held < length; ) {
      const chunk = this.ahead.shift() ?? (await this.draw());
      if (!chunk) break;
      parts.push(chunk);
      held += chunk.length;
    }
    this.pending = parts.length === 1 ? parts[0] : concat(parts);
    return this.pending.subarray(0, length);
  }

  /**
   * The `length` bytes from `offset` on, or fewer at the end, and undefined if the stream ends before `offset`. The bytes
   * in between are held as they came, since they may be more than one array can hold.
   */
  async lookAhead(offset: number, length: number): Promise<Uint8Array | undefined> {
    const parts: Uint8Array[] = [];
    let start = 0;
    for (let index = -1; start < offset + length; index++) {
      const chunk = index < 0 ? this.pending : (this.ahead[index] ?? (await this.draw()));
      if (!chunk) break;
      if (index >= 0) this.ahead[index] = chunk;
      parts.push(chunk.subarray(Math.max(0, offset - start), offset + length - start));
      start += chunk.length;
    }
    return start < offset ? undefined : concat(parts);
  }

  async atEnd(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }

  async read(length: number): Promise<Uint8Array> {
    if ((await this.peek(length)).length < length) throw cutShort();
    return this.consume(length);
  }

  /** Exactly the next `length` bytes, as a stream. */
  async *take(length: number): Chunks {
    for (const end = this.position + length; this.position < end; ) {
      if (await this.atEnd()) throw cutShort();
      yield this.consume(Math.min(end - this.position, this.pending.length));
    }
  }

  async *rest(): Chunks {
    while (!(await this.atEnd())) yield this.consume(this.pending.length);
  }

  private async draw(): Promise<Uint8Array | undefined> {
    const next = await this.chunks.next();
    return next.done ? undefined : next.value;
  }

  private consume(length: number): Uint8Array {
    const bytes = this.pending.subarray(0, length);
    this.pending = this.pending.subarray(length);
    this.position += length;
    return bytes;
  }
}

/** Reads to the end, which is where a stream's length and checksum are verified. */
export async function drain(chunks: Chunks): Promise<void> {
  for await (const _ of chunks);
}

/** All of a stream, for a format that cannot be read in order. */
export async function collect(chunks: Chunks, mostBytes: number, ifMore: string): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    length += chunk.length;
    if (length > mostBytes) throw new InputError(ifMore);
    requireMemory(2 * length, "The file");
  }
  return concat(parts);
}

export function cutShort(): InputError {
  return new InputError("The file is cut short: it ends in the middle of its data.");
}
