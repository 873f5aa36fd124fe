import type { CsrMatrix } from "../../matrix/csr.ts";
import { explainShortage } from "../../runtime/memory.ts";
import { RATES, type Rates } from "../../runtime/rates.ts";
import { type Block, columnRange, ranges } from "../block.ts";
import type { LinearAlgebra } from "../dense/algebra.ts";
import type { Analysis, FactorCounts, FactorJob, FactorKernels, Kernels, Placed, Sweep } from "../types.ts";

/** Columns for each pass over the factor. */
const SWEEP_COLUMNS = 16;
/** Up to this order, even a dense factor is not worth a look at the memory. */
const SAFE_ORDER = 4000;

export type FactorSize = Pick<Analysis, "flops" | "entries" | "largestFront">;

/** Bytes that a factorisation takes, without delayed pivots: L with its rows, the largest front, and as much again for the stack. */
export function factorBytes({ entries, largestFront }: FactorSize): number {
  return 10 * entries + 12 * largestFront ** 2;
}

/** The modelled times of one factorisation, and of one solve with eight columns. They are never measured. */
export function factorSeconds(
  { backend, threads, slowness }: Kernels,
  { flops, entries }: Pick<Analysis, "flops" | "entries">,
  size: number,
  rates: Rates = RATES,
): { factor: number; solve: number } {
  const isPortable = backend === "portable";
  const factor = isPortable ? { ...rates.portableFactor, call: 0 } : rates.factor;
  const solve = isPortable ? rates.portableSolve : rates.solve;
  const speedup = threads ** 0.75 / slowness;
  return {
    factor: (factor.flop * flops + factor.entry * entries + factor.row * size) / speedup + factor.call,
    solve: (solve.entry * entries + solve.row * size) / speedup,
  };
}

/** S(K − σM)S = LDLᵀ for one shift after another, on one analysis. Without M it is the identity. */
export class Ldl {
  private readonly algebra: LinearAlgebra;
  private readonly kernels: FactorKernels;

  constructor(algebra: LinearAlgebra, analysis: Analysis, stiffness: CsrMatrix, mass?: CsrMatrix) {
    this.algebra = algebra;
    this.kernels = algebra.kernels.factor(analysis, stiffness, mass);
  }

  /** `onProgress` gets the part that is done. */
  async factorise(job: FactorJob, onProgress?: (done: number) => void): Promise<FactorCounts> {
    try {
      this.kernels.start(job.scale.length > SAFE_ORDER ? { ...job, mostBytes: this.algebra.freeBytes() } : job);
      for (let done = 0; done < 1; await this.algebra.pause()) {
        done = this.kernels.advance(this.algebra.kernels.flopsPerCall);
        onProgress?.(done);
      }
    } catch (error) {
      throw explainShortage(error, "The factorisation", "Use productsOnly (--products-only).");
    }
    return this.kernels.counts();
  }

  /** The diagonal of the D that is kept, by row of the matrix. */
  pivots(): Float64Array {
    return this.kernels.pivots();
  }

  /** Y = after ∘ op(before ∘ X) with the factor that is kept, and one multiplier for each row. Y may be X. */
  sweep(op: Sweep, before: Float64Array, x: Block, after: Float64Array, y: Block, placed: Placed = "neither"): void {
    for (const [from, to] of ranges(x.columns, SWEEP_COLUMNS)) {
      this.kernels.sweep(op, before, columnRange(x, from, to), after, columnRange(y, from, to), placed);
    }
  }

  /** Gives back the memory of the factor that is kept. */
  discard(): void {
    this.kernels.discard();
  }

  close(): void {
    this.kernels.close();
  }
}
