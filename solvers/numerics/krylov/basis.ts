import {
  type Block,
  column,
  columnList,
  columnRange,
  copyInto,
  permuteColumns,
  rowRange,
  square,
} from "../../../kernels/block.ts";
import { symmetricEigen } from "../../../kernels/dense/symmetric-eigen.ts";
import { factor, orthonormalise, reorthogonalise } from "../ritz/orthonormalise.ts";
import type { Run } from "../run.ts";
import { OrthogonalityMonitor } from "./monitor.ts";

/** A block may wait to be reorthogonalised if it is no smaller beside ‖B‖, and the last one drifted no further. */
const LEAST_COUPLING = 1e-5;
const LARGEST_DRIFT = 1e-10;
/** ‖R‖ over its least diagonal entry. */
const WELL_CONDITIONED = 10;

/** A symmetric operator B, such as a polynomial of A or an inverse, on the complement of some locked vectors. */
export interface DeflatedOperator {
  readonly locked: Block;
  /** Y = B·X */
  apply(x: Block, y: Block): Promise<void>;
}

export interface BasisShape {
  readonly blockSize: number;
  /** The most columns of V. */
  readonly subspace: number;
  /** The loss of orthogonality that may go unrepaired. Without it, every block is reorthogonalised, and there is no restart. */
  readonly tolerance?: number;
}

/** Ritz values of B, descending, with their residual norms. */
export interface KrylovRitz {
  readonly values: number[];
  readonly residuals: number[];
  /** Their vectors in the basis, unless only the last block of rows was asked for. The next test frees them. */
  readonly coordinates: Block;
}

/** A block Lanczos decomposition B·V = V·T + W·C, with [V, W] orthonormal and orthogonal to the locked vectors. */
export class KrylovBasis {
  /** Columns of V. */
  size = 0;
  private readonly run: Run;
  private readonly operator: DeflatedOperator;
  private readonly blockSize: number;
  private readonly vectors: Block;
  /** The lower triangle of T, with C in the rows below it. */
  private readonly projected: Block;
  /** C is zero before this column. */
  private coupledFrom = 0;
  private coordinates: Block | undefined;
  /** About ‖B‖. */
  private norm = 0;
  /** The columns before this are orthogonal to rounding, and the first block after them was this far from it last time. */
  private repaired: number;
  private drift = Number.POSITIVE_INFINITY;
  private readonly monitor: OrthogonalityMonitor | undefined;

  /** `room` has the columns for V and W, and stays the caller's. */
  constructor(run: Run, operator: DeflatedOperator, shape: BasisShape, room?: Block) {
    const { blockSize, subspace: capacity, tolerance } = shape;
    this.monitor = tolerance === undefined ? undefined : new OrthogonalityMonitor(run, tolerance);
    this.run = run;
    this.operator = operator;
    this.blockSize = blockSize;
    this.repaired = blockSize;
    this.vectors = room ?? run.algebra.allocate(run.operator.size, capacity + blockSize);
    this.projected = run.algebra.allocate(capacity + blockSize, capacity);
  }

  get isFull(): boolean {
    return this.size + this.blockSize > this.projected.columns;
  }

  async begin(start: Block): Promise<void> {
    copyInto(this.pending(), start);
    await orthonormalise(this.run, this.pending(), [this.operator.locked]);
    await this.monitor?.reset(this.pending());
  }

  /** Moves W into V, and makes the next W from B·W. */
  async extend(): Promise<void> {
    const { run, operator } = this;
    const [from, newest] = [this.size, this.pending()];
    this.size += this.blockSize;
    const next = this.pending();
    await operator.apply(newest, next);
    const coefficients = await run.algebra.projectOut(columnRange(this.vectors, this.coupledFrom, this.size), next);
    copyInto(square(this.projected, from, this.size), rowRange(coefficients, from - this.coupledFrom));
    this.coupledFrom = from;
    const r = await factor(run, next);
    this.norm = Math.max(this.norm, run.algebra.norm(coefficients.data));
    copyInto(this.coupling(), await (this.monitor ? this.repairIfDrifted(r, this.monitor) : this.repairInPairs(r)));
  }

  /** The residual of V·y is ‖C·y‖, so the last rows of the y are enough to test convergence, at a third of the cost. */
  async ritz(rows: "all" | "last"): Promise<KrylovRitz> {
    const { algebra } = this.run;
    const firstRow = rows === "all" ? 0 : this.coupledFrom;
    const t = algebra.allocate(this.size, this.size);
    copyInto(t, square(this.projected, 0, this.size));
    if (this.coordinates) algebra.release(this.coordinates);
    const z = algebra.allocate(this.size - firstRow, this.size);
    this.coordinates = z;
    for (let i = 0; i < z.rows; i++) column(z, firstRow + i)[i] = 1;
    const { values } = await symmetricEigen(algebra, t, z);
    algebra.release(t);
    permuteColumns(z, Array.from(values.keys()).reverse());
    const residuals = await algebra.product(this.coupling(), rowRange(z, this.coupledFrom - firstRow));
    return {
      values: [...values].reverse(),
      residuals: columnList(residuals).map((r) => algebra.norm(r)),
      coordinates: z,
    };
  }

  /** A thick restart: V becomes its leading `keep` Ritz vectors, and W stays. */
  async restart({ values, coordinates }: KrylovRitz, keep: number): Promise<void> {
    const { algebra } = this.run;
    const kept = columnRange(coordinates, 0, keep);
    const coupling = await algebra.product(this.coupling(), rowRange(kept, this.coupledFrom));
    const pending = this.pending();
    await algebra.transform(columnRange(this.vectors, 0, this.size), kept);
    [this.size, this.coupledFrom] = [keep, 0];
    copyInto(this.pending(), pending);
    this.projected.data.fill(0);
    for (let j = 0; j < keep; j++) column(this.projected, j)[j] = values[j];
    copyInto(this.coupling(), coupling);
    await this.monitor?.reset(columnRange(this.vectors, 0, keep + this.blockSize));
  }

  /** Ends the run, with the Ritz vectors at `indices` in the first columns of the basis. */
  async extract({ coordinates }: KrylovRitz, indices: readonly number[]): Promise<Block> {
    const { algebra } = this.run;
    const picked = algebra.gather(
      this.size,
      indices.map((j) => column(coordinates, j)),
    );
    const result = await algebra.transform(columnRange(this.vectors, 0, this.size), picked);
    algebra.kernels.discard(columnRange(this.vectors, result.columns).data);
    algebra.release(this.projected, coordinates, picked);
    return result;
  }

  /** W·R is the new block. These two finish W, and return the R to go with it. */
  private async repairIfDrifted(r: Block, monitor: OrthogonalityMonitor): Promise<Block> {
    const [{ locked }, next] = [this.operator, this.pending()];
    if ((await monitor.admits(next)) && locked.columns === 0) return r;
    const repaired = await reorthogonalise(this.run, next, r, [locked, columnRange(this.vectors, 0, this.size)]);
    await monitor.add(next);
    return repaired;
  }

  /**
   * Reading V is most of the work, so a block that has drifted little waits for the next, and one pass serves both. To
   * first order in its drift, the decomposition is the same.
   */
  private async repairInPairs(r: Block): Promise<Block> {
    const { run, blockSize, size, vectors } = this;
    const [{ locked }, next] = [this.operator, this.pending()];
    const least = Math.min(...columnList(r).map((entries, j) => Math.abs(entries[j])));
    const hasFullRank = least > LEAST_COUPLING * this.norm;
    const from = this.repaired;
    // One Cholesky factorisation leaves W orthonormal to rounding if R is well conditioned.
    const finish = async (bases: Block[], removed: number): Promise<Block> => {
      let most = removed;
      for (const basis of bases)
        most = Math.max(most, run.algebra.norm((await run.algebra.projectOut(basis, next)).data));
      const isFinished = most < 1e-9 && run.algebra.norm(r.data) < WELL_CONDITIONED * least;
      return isFinished
        ? r
        : reorthogonalise(run, next, r, most < 0.01 && hasFullRank ? [] : [locked, columnRange(vectors, 0, size)]);
    };
    if (from === size && hasFullRank && this.drift < LARGEST_DRIFT) return finish([locked], 0);
    this.repaired = size + blockSize;
    const removed = await run.algebra.projectOut(
      columnRange(vectors, 0, from),
      columnRange(vectors, from, this.repaired),
    );
    this.drift = run.algebra.largestNorm(columnRange(removed, 0, blockSize));
    return finish([locked, columnRange(vectors, from, size)], run.algebra.norm(removed.data));
  }

  private pending(): Block {
    return columnRange(this.vectors, this.size, this.size + this.blockSize);
  }

  private coupling(): Block {
    return rowRange(columnRange(this.projected, this.coupledFrom, this.size), this.size, this.size + this.blockSize);
  }
}
