/** One instance of the compiled kernels: its memory, and the imports through which wasm.cc reads JavaScript values. */

import { MemoryError } from "../../runtime/errors.ts";
import { processLimit } from "../../runtime/machine.ts";
import { arrayClassOf, isInt32Array } from "../../runtime/realm.ts";
import { BINARY } from "./binary.ts";

const PAGE_BYTES = 1 << 16;
const FIRST_PAGES = 32;
/** 4 GB, and then what a small device may grant. */
const MOST_PAGES = [65536, 16384, 4096];
const ARRAY_TYPES = [Float64Array, Int32Array];
const MOST_ARGUMENTS = 6;

type NumberArray = Float64Array | Int32Array;

interface Exports {
  _initialize(): void;
  take(bytes: number): number;
  give(address: number): void;
  construct(): number;
  method(index: number): number;
  nameOf(method: number): number;
  invoke(kernel: number, method: number): number;
  destroy(kernel: number): void;
}

let compiled: object | undefined;

/** Throws where there is no WebAssembly with SIMD. */
export function compileModule(): object {
  compiled ??= new WebAssembly.Module(
    globalThis.Buffer?.from(BINARY, "base64") ?? Uint8Array.from(atob(BINARY), (letter) => letter.charCodeAt(0)),
  );
  return compiled;
}

export class Instance {
  readonly mostBytes: number;
  private readonly memory: WebAssembly.Memory;
  private readonly exports: Exports;
  /** The memory gets a new buffer each time it grows, and views of the old ones stay good. */
  private readonly buffers = new WeakSet<ArrayBufferLike>();
  private readonly texts = new Map<number, string>();
  /** Of the call under way: its arguments and their fields, and the copies of arrays from outside the memory. */
  private values: unknown[] = [];
  private readonly copies: { copy: NumberArray; target?: NumberArray }[] = [];

  constructor(mostPages: readonly number[] = MOST_PAGES) {
    [this.memory, this.mostBytes] = reserveMemory(mostPages);
    const unused = new Proxy({}, { get: () => () => this.refuse("the C library gave up") });
    const imports = { env: { memory: this.memory }, host: this.imports(), wasi_snapshot_preview1: unused };
    this.exports = new WebAssembly.Instance(compileModule(), imports).exports as unknown as Exports;
    this.exports._initialize();
  }

  /** Zeros in the memory. Pages that were never used are zero already, and stay untouched. */
  allocate(length: number): Float64Array {
    const used = this.memory.buffer.byteLength;
    const array = this.view(Float64Array, length) as Float64Array;
    return array.fill(0, 0, Math.max(0, (used - array.byteOffset) / 8));
  }

  copyOf<Kind extends NumberArray>(array: Kind): Kind {
    const copy = this.view(isInt32Array(array) ? Int32Array : Float64Array, array.length);
    copy.set(array);
    return copy as Kind;
  }

  free(array: NumberArray): void {
    this.exports.give(array.byteOffset);
  }

  holds(array: NumberArray): boolean {
    return this.buffers.has(array.buffer);
  }

  /** An object with the methods of one of the C++ classes, and `close`. */
  construct(name: string, given: readonly unknown[]): object {
    const { exports } = this;
    let kernel = this.call([name, ...given], exports.construct);
    const object: Record<string, (...values: unknown[]) => unknown> = {
      close(): void {
        exports.destroy(kernel);
        kernel = 0;
      },
    };
    for (let index = 0; ; index++) {
      const method = this.call([name], () => exports.method(index));
      if (method === 0) return object;
      const invoke = (): number => (kernel ? exports.invoke(kernel, method) : this.refuse("the kernel is closed"));
      object[this.text(exports.nameOf(method))] = (...values) => this.call(values, invoke);
    }
  }

  private call(values: unknown[], work: () => number): number {
    while (values.length < MOST_ARGUMENTS) values.push(undefined);
    this.values = values;
    try {
      const result = work();
      for (const { copy, target } of this.copies) target?.set(copy);
      return result;
    } finally {
      for (const { copy } of this.copies.splice(0)) this.free(copy);
    }
  }

  private imports(): WebAssembly.ModuleImports {
    return {
      throwRefusal: (rule: number) => this.refuse(this.text(rule)),
      throwOutOfMemory: (): never => {
        const limit = processLimit();
        throw new MemoryError(
          `The problem needs more than the ${+(this.mostBytes / 2 ** 30).toFixed(2)} GB of memory that WebAssembly has here, ` +
            (limit ? `more than ${limit.name} allows, ` : "") +
            "or an array above 2 GB. Ask for fewer eigenpairs, use more slices or productsOnly, or use the native back end.",
        );
      },
      isUndefinedValue: (index: number) => this.values[index] === undefined,
      numberOf: (index: number): number => {
        const value = this.values[index];
        return typeof value === "number" || typeof value === "boolean"
          ? Number(value)
          : this.refuse("a number is missing");
      },
      isText: (index: number, text: number) => this.values[index] === this.text(text),
      fieldOf: (index: number, name: number): number => {
        const object = this.values[index] as Record<string, unknown> | undefined;
        return object ? this.values.push(object[this.text(name)]) - 1 : this.refuse("an object is missing");
      },
      lengthOf: (index: number, type: number): number => {
        const array = this.values[index];
        return arrayClassOf(array) === ARRAY_TYPES[type].name
          ? (array as NumberArray).length
          : this.refuse("an array has the wrong type");
      },
      addressOf: (index: number, writes: number, length: number): number => {
        const array = this.values[index] as NumberArray;
        if (this.holds(array)) return array.byteOffset;
        const copy = this.copyOf(array.subarray(0, length));
        this.copies.push({ copy, target: writes ? array : undefined });
        return copy.byteOffset;
      },
      setNumberField: (index: number, name: number, number: number, asBoolean: number): void =>
        this.setField(index, name, asBoolean ? number !== 0 : number),
      setArrayField: (index: number, name: number, type: number, start: number, length: number): void =>
        this.setField(
          index,
          name,
          new ARRAY_TYPES[type](this.memory.buffer as ArrayBuffer, start >>> 0, length).slice(),
        ),
    };
  }

  private setField(index: number, name: number, value: unknown): void {
    (this.values[index] as Record<string, unknown>)[this.text(name)] = value;
  }

  private view(type: (typeof ARRAY_TYPES)[number], length: number): NumberArray {
    const address = this.exports.take(length * type.BYTES_PER_ELEMENT) >>> 0;
    this.buffers.add(this.memory.buffer);
    return new type(this.memory.buffer as ArrayBuffer, address, length);
  }

  /** The C++ passes only constants, so each is decoded once. */
  private text(address: number): string {
    const known = this.texts.get(address);
    if (known !== undefined) return known;
    const bytes = new Uint8Array(this.memory.buffer, address, 200);
    this.texts.set(address, String.fromCharCode(...bytes.subarray(0, bytes.indexOf(0))));
    return this.text(address);
  }

  private refuse(rule: string): never {
    throw new RangeError(rule);
  }
}

function reserveMemory([maximum, ...smaller]: readonly number[]): [memory: WebAssembly.Memory, bytes: number] {
  try {
    return [new WebAssembly.Memory({ initial: FIRST_PAGES, maximum, shared: true }), maximum * PAGE_BYTES];
  } catch (error) {
    if (smaller.length === 0) throw error;
    return reserveMemory(smaller);
  }
}
