import type { CsrMatrix } from "../../matrix/csr.ts";
import type { Analysis, FactorKernels, Kernels, Precision, SparseKernels, Workspace } from "../types.ts";
import type { Addon } from "./addon.ts";
import { choosePanelLayout, type PanelLayout } from "./layout.ts";
import { cacheFriendlyOrder } from "./ordering.ts";

const DOUBLES_PER_LINE = 8;
/** One matrix entry's work on one cache line, on one core of a 2024 server processor. */
const SECONDS_PER_ENTRY = 4.5e-10;

export function nativeKernels(addon: Addon, threads: number, instructionSet = addon.instructionSets()[0]): Kernels {
  const engine = addon.createEngine(threads, instructionSet);
  const dense = new addon.Dense(engine);
  const matrices: { close(): void }[] = [];
  return {
    backend: "native",
    threads,
    flopsPerCall: 4e9,
    dense,
    sparse(matrix: CsrMatrix): SparseKernels {
      const { order, spread } = cacheFriendlyOrder(matrix);
      const sparse = new addon.Sparse(engine, matrix.rowPointers, matrix.columnIndices, matrix.values, order);
      matrices.push(sparse);
      const layoutFor = (columns: number, precision: Precision): PanelLayout => {
        const lines = Math.ceil(columns / (precision === "single" ? 2 * DOUBLES_PER_LINE : DOUBLES_PER_LINE));
        return choosePanelLayout(matrix, spread, lines, threads);
      };
      return {
        width: 2 * DOUBLES_PER_LINE * threads,
        stepSeconds: (columns: number, precision: Precision): number =>
          SECONDS_PER_ENTRY * layoutFor(columns, precision).time,
        workspace(columns: number, slots: number, precision: Precision): Workspace {
          const { linesPerRow, shareRows } = layoutFor(columns, precision);
          sparse.reset(columns, slots, linesPerRow, precision === "single", shareRows);
          return sparse;
        },
      };
    },
    factor(analysis: Analysis, stiffness: CsrMatrix, mass?: CsrMatrix): FactorKernels {
      const factor = new addon.Factor(engine, analysis, stiffness, mass);
      matrices.push(factor);
      return factor;
    },
    allocate(length: number): Float64Array {
      const array = new Float64Array(length + DOUBLES_PER_LINE);
      const start = addon.prepareArray(array);
      return array.subarray(start, start + length);
    },
    release: addon.releaseArray,
    close(): void {
      for (const matrix of matrices) matrix.close();
      dense.close();
      addon.closeEngine(engine);
    },
  };
}
