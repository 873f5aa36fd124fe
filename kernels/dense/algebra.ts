import { availableBytes } from "../../runtime/machine.ts";
import { explainShortage, gigabytes, MOST_ELEMENTS } from "../../runtime/memory.ts";
import { type Block, column, columnRange, ranges, rowRange, zeros } from "../block.ts";
import type { Kernels } from "../types.ts";

/** In doubles. */
const [LEAST_TOUCHED, TOUCHED_AT_ONCE] = [2 ** 19, 2 ** 22];

/** Dense products of any size, cut into short kernel calls with a pause between them. */
export class LinearAlgebra {
  readonly kernels: Kernels;
  /** Lets other work run, and throws if the caller has aborted. */
  readonly pause: () => Promise<void>;

  /** Of the products so far. */
  flops = 0;

  constructor(kernels: Kernels, pause: () => Promise<void>) {
    this.kernels = kernels;
    this.pause = pause;
  }

  /** Zeros. In a large block, columns that are never written take no memory. See `Kernels.allocate` for `isApart`. */
  allocate(rows: number, columns: number, isApart = false): Block {
    // An odd number of cache lines keeps the columns out of each other's cache sets.
    const stride = (Math.ceil(rows / 8) | 1) * 8;
    try {
      return { data: this.kernels.allocate(stride * columns, isApart), rows, columns, stride };
    } catch (error) {
      const subject = `A block of ${columns} vectors of length ${rows} (${gigabytes(8 * stride * columns)})`;
      throw explainShortage(error, subject, "Ask for fewer values at a time, or use more slices.");
    }
  }

  /** For columns whose first writes would wait at each new page. Zeros stay, but other contents are lost. */
  async prepare(block: Block): Promise<void> {
    if (!this.sharesFirstTouch(block)) return;
    for (const [from, to] of ranges(block.columns * block.stride, TOUCHED_AT_ONCE)) {
      this.kernels.touch?.(block.data.subarray(from, to));
      await this.pause();
    }
  }

  /** What the machine and the back end leave. */
  freeBytes(): number {
    return Math.min(availableBytes(), this.kernels.mostBytes ?? Number.POSITIVE_INFINITY);
  }

  /** What a plan's vectors may take. Most of them are in one block, which is one typed array. */
  availableBytes(): number {
    return Math.min(this.freeBytes(), 8 * MOST_ELEMENTS);
  }

  /** A vector that may outlive the kernels. */
  own(vector: Float64Array): Float64Array {
    return this.kernels.own(vector);
  }

  release(...blocks: Block[]): void {
    for (const block of blocks) this.kernels.release(block.data);
  }

  /** A new block of these vectors. */
  gather(rows: number, vectors: readonly ArrayLike<number>[], isApart = false): Block {
    const block = this.allocate(rows, vectors.length, isApart);
    if (this.sharesFirstTouch(block)) this.kernels.touch?.(block.data);
    for (const [j, vector] of vectors.entries()) column(block, j).set(vector);
    return block;
  }

  norm(x: Float64Array): number {
    return Math.sqrt(this.kernels.dense.dot(x, x));
  }

  /** Σᵢ wᵢ·A(i, j)·B(i, j) for each column j. The weights are 1 unless given. */
  dots(a: Block, b: Block, weights?: Float64Array): Float64Array {
    const sums = new Float64Array(a.columns);
    this.kernels.dense.dotColumns(a, b, sums, weights);
    return sums;
  }

  norms(block: Block): Float64Array {
    return this.dots(block, block).map(Math.sqrt);
  }

  /** Y ← Y + a·X */
  add(a: number, x: Block, y: Block): void {
    this.kernels.dense.axpbyColumns(new Float64Array(x.columns).fill(a), x, 1, y);
  }

  scaleColumns(block: Block, factors: ArrayLike<number>): void {
    this.kernels.dense.axpbyColumns(Float64Array.from(factors), block, 0, block);
  }

  /** A column of zeros stays. */
  normaliseColumns(block: Block): void {
    this.scaleColumns(
      block,
      this.norms(block).map((norm) => 1 / (norm || 1)),
    );
  }

  /** The largest norm of a column, or NaN if one holds NaN. */
  largestNorm(block: Block): number {
    return this.norms(block).reduce((most, norm) => Math.max(most, norm), 0);
  }

  /** C ← α·A·B + β·C */
  async multiplyAdd(alpha: number, a: Block, b: Block, beta: number, c: Block): Promise<void> {
    for (const [from, to] of this.rowRuns(a.rows, b)) {
      this.kernels.dense.multiplyAdd(alpha, rowRange(a, from, to), b, beta, rowRange(c, from, to));
      await this.pause();
    }
  }

  /** A·B, for a small result. */
  async product(a: Block, b: Block): Promise<Block> {
    const result = zeros(a.rows, b.columns);
    await this.multiplyAdd(1, a, b, 0, result);
    return result;
  }

  /** AᵀB, added to `sum` if given. */
  async innerProducts(a: Block, b: Block, sum: Block = zeros(a.columns, b.columns)): Promise<Block> {
    for (const [from, to] of this.rowRuns(a.rows, sum)) {
      this.kernels.dense.addInnerProducts(rowRange(a, from, to), rowRange(b, from, to), sum);
      await this.pause();
    }
    return sum;
  }

  /** The lower triangle of AᵀB, for a product known to be symmetric. */
  async lowerInnerProducts(a: Block, b: Block): Promise<Block> {
    const result = zeros(a.columns, a.columns);
    for (const [from, to] of ranges(a.columns, 128)) {
      const part = rowRange(columnRange(result, from, to), from);
      await this.innerProducts(columnRange(a, from), columnRange(b, from, to), part);
    }
    return result;
  }

  /** Overwrites the first columns of A with A·G, and returns them. */
  async transform(a: Block, g: Block): Promise<Block> {
    for (const [from, to] of this.rowRuns(a.rows, g)) {
      this.kernels.dense.transform(rowRange(a, from, to), g);
      await this.pause();
    }
    return columnRange(a, 0, g.columns);
  }

  /** W ← W − Q·QᵀW for an orthonormal Q. Returns QᵀW. */
  async projectOut(q: Block, w: Block): Promise<Block> {
    if (q.columns === 0) return zeros(0, w.columns);
    const coefficients = await this.innerProducts(q, w);
    await this.multiplyAdd(-1, q, coefficients, 1, w);
    return coefficients;
  }

  private sharesFirstTouch({ columns, stride }: Block): boolean {
    return this.kernels.threads > 1 && columns * stride >= LEAST_TOUCHED;
  }

  private rowRuns(rows: number, small: Block): Iterable<[number, number]> {
    const flopsPerRow = 2 * Math.max(1, small.rows * small.columns);
    this.flops += rows * flopsPerRow;
    return ranges(rows, 48 * Math.ceil(this.kernels.flopsPerCall / flopsPerRow / 48));
  }
}
