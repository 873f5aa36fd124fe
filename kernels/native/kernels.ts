import type { CsrMatrix } from "../csr.ts";
import type { Kernels, Precision, SparseKernels, Workspace } from "../types.ts";
import type { Addon, NativeSparse } from "./addon.ts";
import { cacheFriendlyOrder } from "./ordering.ts";

const DOUBLES_PER_LINE = 8;

export function nativeKernels(addon: Addon, threads: number, instructionSet = addon.instructionSets()[0]): Kernels {
  const engine = addon.createEngine(threads, instructionSet);
  const dense = new addon.Dense(engine);
  const matrices: NativeSparse[] = [];
  return {
    backend: "native",
    threads,
    flopsPerCall: 1e9,
    dense,
    sparse(matrix: CsrMatrix): SparseKernels {
      const order = cacheFriendlyOrder(matrix);
      const sparse = new addon.Sparse(engine, matrix.rowPointers, matrix.columnIndices, matrix.values, order);
      matrices.push(sparse);
      return withPanelLayout(sparse, matrix, threads);
    },
    allocate(length: number): Float64Array {
      const array = new Float64Array(length + DOUBLES_PER_LINE);
      const start = addon.prepareArray(array);
      return array.subarray(start, start + length);
    },
    release: addon.releaseArray,
    close(): void {
      for (const sparse of matrices) sparse.close();
      dense.close();
      addon.closeEngine(engine);
    },
  };
}

function withPanelLayout(sparse: NativeSparse, matrix: CsrMatrix, threads: number): SparseKernels {
  return {
    width: 2 * DOUBLES_PER_LINE * threads,
    workspace(columns: number, slots: number, precision: Precision): Workspace {
      const single = precision === "single";
      const lines = Math.ceil(columns / (single ? 2 * DOUBLES_PER_LINE : DOUBLES_PER_LINE));
      const linesPerRow = lines % 2 === 0 ? 2 : 1;
      const shareRows = (lines / linesPerRow) % threads !== 0 && matrix.values.length > 4000 * threads;
      sparse.reset(
        columns,
        slots,
        Number(process.env.L ?? linesPerRow),
        single,
        process.env.R ? process.env.R === "1" : shareRows,
      );
      return sparse;
    },
  };
}
