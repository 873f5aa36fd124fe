import {
  type Block,
  column,
  columnList,
  columnRange,
  copyInto,
  permuteColumns,
  pickColumns,
  rowRange,
  square,
  zeros,
} from "../../../kernels/block.ts";
import { symmetricEigen } from "../../../kernels/dense/symmetric-eigen.ts";
import type { Context } from "../context.ts";
import { factor, orthonormalise, reorthogonalise } from "../ritz/orthonormalise.ts";
import { OrthogonalityMonitor } from "./monitor.ts";

/** A basis may always take this much. */
export const FREE_BYTES = 60e6;

/** A block may wait to be reorthogonalised if it is no smaller beside ‖B‖, and the last one drifted no further. */
const LEAST_COUPLING = 1e-5;
const USUAL_DRIFT = 1e-10;
/** Its square is below rounding. */
const LARGEST_DRIFT = 3e-9;
/** For an R whose columns are no longer beside its least pivot, one Cholesky factorisation is enough. */
const WELL_CONDITIONED = 5;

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
  /** The loss of orthogonality that may go unrepaired. Without it, every block is reorthogonalised. */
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
  private readonly context: Context;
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

  /** `storage` has the columns for V and W, and stays the caller's. */
  constructor(context: Context, operator: DeflatedOperator, shape: BasisShape, storage?: Block) {
    const { blockSize, subspace: capacity, tolerance } = shape;
    this.monitor = tolerance === undefined ? undefined : new OrthogonalityMonitor(context, tolerance);
    this.context = context;
    this.operator = operator;
    this.blockSize = blockSize;
    this.repaired = blockSize;
    this.vectors = storage ?? context.algebra.allocate(context.operator.size, capacity + blockSize);
    this.projected = context.algebra.allocate(capacity + blockSize, capacity);
  }

  get isFull(): boolean {
    return this.size + this.blockSize > this.projected.columns;
  }

  /** The run is likely to make `leastVectors` or more. */
  async begin(fillStart: (block: Block) => Promise<void>, leastVectors = 0): Promise<void> {
    await fillStart(this.pending());
    const end = Math.min(Math.ceil(leastVectors), this.projected.columns) + this.blockSize;
    await this.context.algebra.prepare(columnRange(this.vectors, this.blockSize, end));
    await orthonormalise(this.context, this.pending(), [this.operator.locked]);
    await this.monitor?.reset(this.pending());
  }

  /** Moves W into V, and makes the next W from B·W. */
  async extend(): Promise<void> {
    const { context, operator } = this;
    const [from, newest] = [this.size, this.pending()];
    this.size += this.blockSize;
    const next = this.pending();
    await operator.apply(newest, next);
    const coefficients = await context.algebra.projectOut(columnRange(this.vectors, this.coupledFrom, this.size), next);
    copyInto(square(this.projected, from, this.size), rowRange(coefficients, from - this.coupledFrom));
    this.coupledFrom = from;
    const r = await factor(context, next);
    this.norm = Math.max(this.norm, context.algebra.norm(coefficients.data));
    await (this.monitor ? this.repairIfDrifted(r, this.monitor) : this.repairInPairs(r));
  }

  /** The residual of V·y is ‖C·y‖, so the last rows of the y are enough to test convergence, at a third of the cost. */
  async ritz(rows: "all" | "last"): Promise<KrylovRitz> {
    const { algebra } = this.context;
    const firstRow = rows === "all" ? 0 : this.coupledFrom;
    const t = algebra.allocate(this.size, this.size);
    await algebra.prepare(t);
    algebra.add(1, square(this.projected, 0, this.size), t);
    if (this.coordinates) algebra.release(this.coordinates);
    const z = algebra.allocate(this.size - firstRow, this.size);
    this.coordinates = z;
    await algebra.prepare(z);
    for (let i = 0; i < z.rows; i++) column(z, firstRow + i)[i] = 1;
    const { values } = await symmetricEigen(algebra, t, z);
    algebra.release(t);
    permuteColumns(z, Array.from(values.keys()).reverse());
    const residuals = await algebra.product(this.coupling(), rowRange(z, this.coupledFrom - firstRow));
    return {
      values: [...values].reverse(),
      residuals: [...algebra.norms(residuals)],
      coordinates: z,
    };
  }

  /** C·Y for the Ritz vectors V·Y at `indices`. */
  couplingOf({ coordinates }: KrylovRitz, indices: readonly number[]): Promise<Block> {
    return this.context.algebra.product(this.coupling(), pickColumns(rowRange(coordinates, this.coupledFrom), indices));
  }

  /** A thick restart: V becomes its Ritz vectors at `kept`, and W stays. */
  async restart(ritz: KrylovRitz, kept: readonly number[]): Promise<void> {
    const { algebra } = this.context;
    const projected = zeros(kept.length + this.blockSize, kept.length);
    for (const [j, index] of kept.entries()) column(projected, j)[j] = ritz.values[index];
    copyInto(rowRange(projected, kept.length), await this.couplingOf(ritz, kept));
    await this.repairPending();
    const [pending, picked] = [this.pending(), this.coordinatesOf(ritz, kept)];
    await algebra.transform(columnRange(this.vectors, 0, this.size), picked);
    algebra.release(picked);
    this.resume(projected);
    copyInto(this.pending(), pending);
    await this.monitor?.reset(columnRange(this.vectors, 0, this.size + this.blockSize));
  }

  /** Goes on from [T; C], for a V and W that lie in the first columns of the storage. */
  resume(projected: Block): void {
    [this.size, this.coupledFrom, this.repaired] = [projected.columns, 0, projected.rows];
    this.projected.data.fill(0);
    copyInto(this.projected, projected);
  }

  /** Ends the run, with the Ritz vectors at `indices` in the first columns of the basis. */
  async extract(ritz: KrylovRitz, indices: readonly number[]): Promise<Block> {
    const { algebra } = this.context;
    const picked = this.coordinatesOf(ritz, indices);
    const result = await algebra.transform(columnRange(this.vectors, 0, this.size), picked);
    algebra.kernels.discard(columnRange(this.vectors, result.columns).data);
    algebra.release(this.projected, ritz.coordinates, picked);
    return result;
  }

  /** The same, but they come after [V·Y, W]·rotation, for the Ritz vectors V·Y at `kept`. */
  async extractAfter(
    ritz: KrylovRitz,
    indices: readonly number[],
    kept: readonly number[],
    rotation: Block,
  ): Promise<Block> {
    const { algebra } = this.context;
    const picked = this.coordinatesOf(ritz, [...kept, ...indices]);
    const combinations = algebra.allocate(this.size + this.blockSize, rotation.columns + indices.length);
    const turned = columnRange(combinations, 0, rotation.columns);
    const y = columnRange(picked, 0, kept.length);
    await algebra.multiplyAdd(1, y, rowRange(rotation, 0, kept.length), 0, rowRange(turned, 0, this.size));
    copyInto(rowRange(turned, this.size), rowRange(rotation, kept.length));
    copyInto(columnRange(combinations, rotation.columns), columnRange(picked, kept.length));
    await this.repairPending();
    const all = await algebra.transform(columnRange(this.vectors, 0, combinations.rows), combinations);
    algebra.release(this.projected, ritz.coordinates, picked, combinations);
    return columnRange(all, rotation.columns);
  }

  private coordinatesOf({ coordinates }: KrylovRitz, indices: readonly number[]): Block {
    return this.context.algebra.gather(
      this.size,
      indices.map((j) => column(coordinates, j)),
    );
  }

  /** For a W that is still waiting for the next block. */
  private async repairPending(): Promise<void> {
    if (this.monitor || this.repaired > this.size) return;
    await this.context.algebra.projectOut(columnRange(this.vectors, 0, this.size), this.pending());
  }

  /** W·R is the new block. These two finish W, and store C. */
  private async repairIfDrifted(r: Block, monitor: OrthogonalityMonitor): Promise<void> {
    const next = this.pending();
    const isOrthogonal = (await monitor.admits(next)) && this.operator.locked.columns === 0;
    copyInto(this.coupling(), isOrthogonal ? r : await reorthogonalise(this.context, next, r, this.bases()));
    if (!isOrthogonal) await monitor.add(next);
  }

  /**
   * Reading V is most of the work, so a block that should drift little waits for the next, and one pass serves both. To
   * first order in its drift, the decomposition is the same. If it has drifted far, the step from it is taken back.
   */
  private async repairInPairs(r: Block): Promise<void> {
    const { algebra } = this.context;
    const { blockSize, size, vectors, repaired } = this;
    const isSmall = leastPivot(r) <= LEAST_COUPLING * this.norm;
    if (repaired === size && !isSmall && this.drift < USUAL_DRIFT)
      return this.finishBlock(r, [this.operator.locked], 0);
    const both = columnRange(vectors, repaired, size + blockSize);
    const removed = await algebra.projectOut(columnRange(vectors, 0, repaired), both);
    this.drift = algebra.largestNorm(columnRange(removed, 0, blockSize));
    const isSpoilt = repaired < size && !(this.drift < LARGEST_DRIFT);
    if (isSpoilt) [this.size, this.coupledFrom] = [repaired, repaired - blockSize];
    this.repaired = this.size + blockSize;
    const rest = [this.operator.locked, columnRange(vectors, repaired, this.size)];
    return this.finishBlock(isSpoilt ? this.coupling() : r, rest, algebra.norm(removed.data));
  }

  /** Projects W off these bases too, after a projection that has `removed` this much. */
  private async finishBlock(r: Block, bases: readonly Block[], removed: number): Promise<void> {
    const [{ context }, { algebra }, next] = [this, this.context, this.pending()];
    let most = removed;
    for (const basis of bases) most = Math.max(most, algebra.norm((await algebra.projectOut(basis, next)).data));
    const isOrthonormal = most < LARGEST_DRIFT && algebra.largestNorm(r) < WELL_CONDITIONED * leastPivot(r);
    const better = isOrthonormal ? r : await algebra.product(await factor(context, next), r);
    // "Twice is enough" holds for a projection that leaves most of each vector.
    copyInto(this.coupling(), most < 0.1 ? better : await reorthogonalise(context, next, better, this.bases()));
  }

  private bases(): Block[] {
    return [this.operator.locked, columnRange(this.vectors, 0, this.size)];
  }

  private pending(): Block {
    return columnRange(this.vectors, this.size, this.size + this.blockSize);
  }

  private coupling(): Block {
    return rowRange(columnRange(this.projected, this.coupledFrom, this.size), this.size, this.size + this.blockSize);
  }
}

function leastPivot(r: Block): number {
  return Math.min(...columnList(r).map((entries, j) => Math.abs(entries[j])));
}
