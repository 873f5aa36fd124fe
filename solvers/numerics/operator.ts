import { type Block, column, columnRange, ranges, zeros } from "../../kernels/block.ts";
import type { LinearAlgebra } from "../../kernels/dense/algebra.ts";
import { portableSparse } from "../../kernels/portable/sparse.ts";
import type { Precision, SparseKernels, Workspace } from "../../kernels/types.ts";
import { type CsrMatrix, isCsr, type LinearOperator, shiftedEntryCount } from "../../matrix/csr.ts";
import type { Work } from "../problem/types.ts";
import { BoundsTooTight, type SpectralMap } from "./spectrum/map.ts";

/** Entries per row that the cost models assume of a matrix-free operator. */
const ASSUMED_ROW_LENGTH = 10;

/** A kernel call cannot be aborted, so it is kept to about this long. */
const SECONDS_PER_CALL = 0.02;

/** Polynomials of A, as plain data. */
export interface Series {
  readonly map: SpectralMap;
  /** Column k holds the Chebyshev coefficients of polynomial k in the mapped variable. */
  readonly coefficients: Block;
}

/** A, and the counters of the work done with it. Whoever multiplies through `workspace` adds to `matvecs`. */
export class Operator {
  readonly size: number;
  /** Entries of the shifted matrix. */
  readonly entries: number;
  /** A caller's function, whose cost is unknown. */
  private readonly isMatrixFree: boolean;
  matvecs = 0;
  readonly work: { -readonly [Name in keyof Work]: number } = {
    filterMatvecs: 0,
    checkMatvecs: 0,
    equivalentMatvecs: 0,
    minresSteps: 0,
  };
  private readonly algebra: LinearAlgebra;
  private readonly sparse: SparseKernels;

  constructor(algebra: LinearAlgebra, matrix: CsrMatrix | LinearOperator) {
    this.algebra = algebra;
    this.size = matrix.size;
    this.entries = isCsr(matrix) ? shiftedEntryCount(matrix) : ASSUMED_ROW_LENGTH * matrix.size;
    this.isMatrixFree = !isCsr(matrix);
    this.sparse = isCsr(matrix) ? algebra.kernels.sparse(matrix) : portableSparse(matrix, this.entries);
  }

  workspace(columns: number, slots: number, precision: Precision = "double"): Workspace {
    return this.sparse.workspace(columns, slots, precision);
  }

  /** The modelled time of one Chebyshev step on a block. Each sum that it accumulates costs two entries a row. */
  stepSeconds(columns: number, sums = 0, precision: Precision = "double"): number {
    return this.sparse.stepSeconds(columns, precision) * (1 + (2 * sums * this.size) / (this.entries + 4 * this.size));
  }

  /** Columns to put through a workspace at once, in double precision. */
  get width(): number {
    return this.sparse.width;
  }

  /** Cuts the steps (done, last] of a recurrence into runs [first, last] that each return promptly. */
  *stepRuns(done: number, last: number, columns: number): Generator<[first: number, last: number]> {
    const steps = this.isMatrixFree ? 1 : Math.ceil(SECONDS_PER_CALL / this.stepSeconds(columns));
    for (const [from, to] of ranges(last - done, steps)) yield [done + from + 1, done + to];
  }

  /** Y = A·X */
  async multiply(x: Block, y: Block): Promise<void> {
    for (const [from, to] of ranges(x.columns, 16)) {
      const workspace = this.workspace(to - from, 2);
      workspace.load(0, columnRange(x, from, to));
      workspace.chebyshevSums(1, 1, 0, 1, zeros(2, 0));
      workspace.store(1, columnRange(y, from, to));
      this.matvecs += to - from;
      await this.algebra.pause();
    }
  }

  /** `applySeries`, counted as a method's filter. */
  async filter(series: Series, x: Block, y: Block, precision: Precision = "double"): Promise<void> {
    const products = await this.applySeries(series, x, y, precision);
    this.work.filterMatvecs += products;
    this.work.equivalentMatvecs += (products * (series.coefficients.columns + 1) * this.size) / this.entries;
  }

  /** Y = (p₀(A)·X, p₁(A)·X, …): Algorithm 1 of Jia and Liu. Y may be X. Returns the products taken. */
  async applySeries(series: Series, x: Block, y: Block, precision: Precision = "double"): Promise<number> {
    const { map, coefficients } = series;
    const before = this.matvecs;
    // |Tⱼ| ≤ 1 within the bounds, so Σ|cⱼ| bounds the polynomial there.
    const largestGain = column(coefficients, 0).reduce((sum, c) => sum + Math.abs(c), 0);
    for (const [from, to] of ranges(x.columns, this.width * (precision === "single" ? 2 : 1))) {
      const limit = 2 * largestGain * this.algebra.largestNorm(columnRange(x, from, to));
      const workspace = this.workspace(to - from, 2 + coefficients.columns, precision);
      workspace.load(0, columnRange(x, from, to));
      for (const [first, last] of this.stepRuns(0, coefficients.rows - 1, to - from)) {
        workspace.chebyshevSums(first, last, map.center, map.halfWidth, coefficients);
        this.matvecs += (last - first + 1) * (to - from);
        await this.algebra.pause();
      }
      for (let k = 0; k < coefficients.columns; k++) {
        workspace.store(2 + k, columnRange(y, k * x.columns + from, k * x.columns + to));
      }
      if (!(this.algebra.largestNorm(columnRange(y, from, to)) <= limit)) throw new BoundsTooTight();
    }
    return this.matvecs - before;
  }
}
