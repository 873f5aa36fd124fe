/** The memory of one instance of the compiled scalar loops, and the copying of values to and from it. */
import { loadAddon } from "../native/addon.ts";

/** A record's fields each have an offset in bytes. A handle is an object that stays in the memory. */
export type Kind =
  | "void"
  | "boolean"
  | "Int"
  | "number"
  | "Int32Array"
  | "Float64Array"
  | "handle"
  | { readonly [field: string]: readonly [offset: number, kind: Kind] };

export interface Signature {
  readonly parameters: readonly (readonly [name: string, kind: Kind])[];
  readonly result: Kind;
}

type NumberArray = Int32Array | Float64Array;
type Exports = { readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): void } } & {
  readonly [name: string]: (...values: unknown[]) => number;
};

const PAGE_BYTES = 1 << 16;
/** An array is a header of three words: its buffer, the start of its data, and their bytes. */
const HEADER_BYTES = 12;
const RECORD_BYTES = 128;
const KEPT_BYTES = 1 << 22;

export class Heap {
  private readonly exports: Exports;
  private view: DataView;
  private skippedBytes = 0;

  constructor(module: object) {
    const abort = (): never => {
      throw new RangeError("memory could not be allocated");
    };
    this.exports = new WebAssembly.Instance(module, { env: { abort } }).exports as unknown as Exports;
    this.view = new DataView(this.exports.memory.buffer);
  }

  /** Frees all, and readies this much in large pages: on a virtual machine, small ones can cost more than the loop. */
  reset(bytes: number): void {
    const { memory, reset } = this.exports;
    if (memory.buffer.byteLength < this.skippedBytes + bytes) {
      memory.grow(Math.ceil((bytes + 6e6) / PAGE_BYTES));
      this.skippedBytes = 8 * (loadAddon()?.useLargePages(new Float64Array(memory.buffer)) ?? 0);
    }
    reset(this.skippedBytes);
  }

  /** Gives back all but what a small loop needs. */
  discard(): void {
    loadAddon()?.dropPages(new Float64Array(this.exports.memory.buffer).subarray((this.skippedBytes + KEPT_BYTES) / 8));
  }

  /** A handle is passed and returned as its address. */
  call(name: string, { parameters, result }: Signature, values: readonly unknown[]): unknown {
    const lowered = parameters.map(([, kind], i) => this.lower(kind, values[i]));
    const returned = this.exports[name](...lowered);
    for (const [i, [parameter, kind]] of parameters.entries()) {
      if (parameter.startsWith("out")) (values[i] as NumberArray).set(this.arrayAt(kind, lowered[i]));
    }
    return this.lift(result, returned);
  }

  private lower(kind: Kind, value: unknown): number {
    if (typeof kind === "object") {
      const address = this.exports.take(RECORD_BYTES);
      for (const [name, [offset, own]] of Object.entries(kind)) {
        const field = this.lower(own, (value as Record<string, unknown>)[name]);
        if (own === "number") this.memory().setFloat64(address + offset, field, true);
        else this.memory().setInt32(address + offset, field, true);
      }
      return address;
    }
    if (!kind.endsWith("Array")) return Number(value);
    const array = value as NumberArray;
    const [header, data] = [this.exports.take(HEADER_BYTES), this.exports.take(array.byteLength)];
    new Int32Array(this.memory().buffer, header, 3).set([data, data, array.byteLength]);
    this.arrayAt(kind, header).set(array);
    return header;
  }

  private lift(kind: Kind, value: number): unknown {
    if (typeof kind !== "object") {
      return kind.endsWith("Array") ? this.arrayAt(kind, value).slice() : kind === "boolean" ? value !== 0 : value;
    }
    const memory = this.memory();
    const read = (at: number, own: Kind): number =>
      own === "number"
        ? memory.getFloat64(at, true)
        : own === "boolean"
          ? memory.getInt8(at)
          : memory.getInt32(at, true);
    return Object.fromEntries(
      Object.entries(kind).map(([name, [offset, own]]) => [name, this.lift(own, read(value + offset, own))]),
    );
  }

  private arrayAt(kind: Kind, header: number): NumberArray {
    const memory = this.memory();
    const [data, bytes] = [memory.getUint32(header + 4, true), memory.getUint32(header + 8, true)];
    const { buffer } = memory;
    return kind === "Int32Array" ? new Int32Array(buffer, data, bytes / 4) : new Float64Array(buffer, data, bytes / 8);
  }

  /** The memory gets a new buffer each time it grows. */
  private memory(): DataView {
    const { buffer } = this.exports.memory;
    if (this.view.buffer !== buffer) this.view = new DataView(buffer);
    return this.view;
  }
}
