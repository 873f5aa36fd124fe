/** Calls the C++ translation of kernels/scalar, in the addon or in WebAssembly. */

import { node } from "../runtime/host.ts";
import { processLimit } from "../runtime/machine.ts";
import { loadAddon } from "./native/addon.ts";
import type { CompiledScalar, OrderingAside } from "./native/classes.ts";
import * as source from "./scalar/index.ts";
import { QuotientGraph } from "./scalar/ordering/minimum-degree.ts";
import { Instance } from "./wasm/instance.ts";

/** WebAssembly works on copies. On more, they would add to the peak of memory, and JavaScript has the time to optimise. */
const MOST_COPIED_BYTES = 32e6;

/** An object that stays in its kernel, until a call on it returns an array. */
class Handle {
  readonly kernel: CompiledScalar;

  constructor(kernel: CompiledScalar) {
    this.kernel = kernel;
  }
}

/** A kernel holds nothing between calls, so one serves all solves for as long as the garbage collector leaves it. */
let idle: WeakRef<CompiledScalar> | undefined;
let host: "native" | "wasm" | "none" | undefined;

function chooseHost(): NonNullable<typeof host> {
  if ((node?.env.CJSS_BACKEND || "native") === "native" && loadAddon()) return "native";
  // Under a limit, the address space that WebAssembly reserves is better left to the solve.
  return processLimit() ? "none" : "wasm";
}

function kernelFor(values: readonly unknown[]): CompiledScalar | undefined {
  host ??= chooseHost();
  if (host === "none" || (host === "wasm" && bytesOf(values) > MOST_COPIED_BYTES)) return undefined;
  const kernel = idle?.deref() ?? openKernel();
  idle ??= kernel && new WeakRef(kernel);
  return kernel;
}

function openKernel(): CompiledScalar | undefined {
  idle = undefined;
  const addon = host === "native" && loadAddon();
  if (addon) return new addon.Scalar(addon.createEngine(1, addon.instructionSets()[0]));
  try {
    return new Instance().construct("Scalar", []) as CompiledScalar;
  } catch {
    host = "none";
    return undefined;
  }
}

/** Of the arrays in these values and in their fields. An object that the source has made counts as endless. */
function bytesOf(values: readonly unknown[]): number {
  let bytes = 0;
  for (const value of values) {
    if (ArrayBuffer.isView(value)) bytes += value.byteLength;
    else if (value instanceof QuotientGraph) return Number.POSITIVE_INFINITY;
    else if (typeof value === "object" && value) {
      // A getter may have work to do.
      bytes += bytesOf(Object.values(Object.getOwnPropertyDescriptors(value)).map((field) => field.value));
    }
  }
  return bytes;
}

function precompiled(name: string, original: (...values: never[]) => unknown): (...values: unknown[]) => unknown {
  return (...values) => {
    const [first] = values;
    const kernel = first instanceof Handle ? first.kernel : kernelFor(values);
    if (!kernel) return original(...(values as never[]));
    const result: { value?: unknown; isHeld?: boolean } = {};
    kernel[name](result, ...values);
    if (result.isHeld) {
      idle = undefined;
      return new Handle(kernel);
    }
    if (first instanceof Handle && typeof result.value === "object") idle = new WeakRef(kernel);
    return result.value ?? result;
  };
}

/** For the calls that use threads. Undefined unless the loops run in the addon. */
export function addonKernel(): CompiledScalar | undefined {
  const kernel = kernelFor([]);
  return host === "native" ? kernel : undefined;
}

/** Undefined unless the addon holds the graph. */
export function asideOf(quotient: QuotientGraph): OrderingAside | undefined {
  return host === "native" && quotient instanceof Handle ? quotient.kernel : undefined;
}

/** The functions of kernels/scalar, with the same results, at full speed from their first call. */
export const compiled: typeof source = Object.fromEntries(
  Object.entries(source).map(([name, original]) => [name, precompiled(name, original)]),
) as unknown as typeof source;
