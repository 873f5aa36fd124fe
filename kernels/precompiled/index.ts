import * as source from "../scalar/index.ts";
import { compileBase64 } from "../wasm/compile.ts";
import { BINARY, SIGNATURES } from "./binary.ts";
import { Heap, type Kind } from "./heap.ts";

/** On more, JavaScript has the time to optimise a loop, and a copy would add to the peak of memory. */
const MOST_BYTES = 16e6;
/** The memory that a loop takes, over that of its arguments. */
const USUAL_GROWTH = 6;

/** An object that stays in a heap, which no other call may use until a call on it returns an array. */
class Handle {
  readonly heap: Heap;
  readonly address: unknown;

  constructor(heap: Heap, address: unknown) {
    this.heap = heap;
    this.address = address;
  }
}

let module: object | undefined;
/** A heap holds nothing between calls, so one serves all solves for as long as the garbage collector leaves it. */
let idle: WeakRef<Heap> | undefined;
let canRun = true;

/** Undefined where WebAssembly does not run, or has no memory. */
function takeHeap(bytes: number): Heap | undefined {
  try {
    module ??= compileBase64(BINARY);
    const heap = idle?.deref() ?? new Heap(module);
    heap.reset(bytes);
    idle = undefined;
    return heap;
  } catch {
    canRun = false;
    return undefined;
  }
}

/** For when no large loop is to follow. */
export function returnLoopMemory(): void {
  idle?.deref()?.discard();
}

function bytesOf(kind: Kind, value: unknown): number {
  if (typeof kind !== "object")
    return kind === "handle" ? Number.POSITIVE_INFINITY : ((value as Int32Array).byteLength ?? 0);
  return Object.entries(kind).reduce((sum, [name, [, own]]) => sum + bytesOf(own, (value as never)[name]), 0);
}

function precompiled(name: string, original: (...values: never[]) => unknown): (...values: unknown[]) => unknown {
  const signature = SIGNATURES[name];
  const { parameters, result } = signature;
  return (...values) => {
    const [first, ...rest] = values;
    const bytes = parameters.reduce((sum, [, kind], i) => sum + bytesOf(kind, values[i]), 0);
    const isHeld = first instanceof Handle;
    const heap = isHeld ? first.heap : canRun && bytes <= MOST_BYTES && takeHeap(USUAL_GROWTH * bytes);
    if (!heap) return original(...(values as never[]));
    const returned = heap.call(name, signature, isHeld ? [first.address, ...rest] : values);
    if (result === "handle") return new Handle(heap, returned);
    if (!isHeld || typeof returned === "object") idle = new WeakRef(heap);
    return returned;
  };
}

/** The functions of kernels/scalar, with the same results, at full speed from their first call. */
export const loops: typeof source = Object.fromEntries(
  Object.entries(source).map(([name, original]) => [name, precompiled(name, original)]),
) as unknown as typeof source;
