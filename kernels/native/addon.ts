import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { CsrMatrix } from "../../matrix/csr.ts";
import type { Analysis, DenseKernels, FactorKernels, Workspace } from "../types.ts";

/** The loops of one instruction set, and a pool of threads. */
type Engine = { readonly opaque: unique symbol };

interface NativeDense extends DenseKernels {
  /** Keeps every thread's multiply-add units full, to measure their peak. Returns the flops. */
  spinMultiplyAdds(rounds: number): number;
  close(): void;
}

export interface NativeSparse extends Workspace {
  reset(columns: number, slots: number, linesPerRow: number, single: boolean, shareRows: boolean): void;
  close(): void;
}

export interface Addon {
  /** Those this processor has, fastest first. */
  instructionSets(): string[];
  createEngine(threads: number, instructionSet: string): Engine;
  closeEngine(engine: Engine): void;
  /** Asks for large pages, and returns the index of the first element that starts a cache line. */
  prepareArray(array: Float64Array): number;
  releaseArray(array: Float64Array): void;
  Dense: new (engine: Engine) => NativeDense;
  Factor: new (engine: Engine, analysis: Analysis, stiffness: CsrMatrix, mass?: CsrMatrix) => FactorKernels;
  Sparse: new (
    engine: Engine,
    rowPointers: Int32Array,
    columnIndices: Int32Array,
    values: Float64Array,
    order: Int32Array,
  ) => NativeSparse;
}

/** The folder with binding.gyp, whether this file runs from source or from dist/. */
export function addonRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "binding.gyp")) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

/** The compiled addon, or undefined where it is missing or does not load. */
export function loadAddon(): Addon | undefined {
  try {
    return createRequire(import.meta.url)(join(addonRoot(), "build", "Release", "cjss.node")) as Addon;
  } catch {
    return undefined;
  }
}
