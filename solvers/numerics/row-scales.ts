import type { Block } from "../../kernels/block.ts";
import type { LinearAlgebra } from "../../kernels/dense/algebra.ts";
import { loops } from "../../kernels/precompiled.ts";
import type { RowSums } from "../../kernels/scalar/scaling.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import type { Interval } from "../problem/types.ts";
import { diagonalOfMass } from "./mass.ts";

const SAMPLES = 512;

/** The sizes of a stored pencil's rows. They tell what rounding allows for each eigenpair on its own. */
export class RowScales {
  /** A d with |Kᵢⱼ| ≲ dᵢdⱼ. */
  readonly balance: Float64Array;
  readonly sums: RowSums;
  /** A row's size is about Σⱼ|Kᵢⱼ|/Mᵢᵢ. This is no less than the largest; 0 for a zero matrix. */
  readonly largest: number;
  /** The least that is not 0. */
  readonly smallest: number;
  /** Gershgorin's bounds, which hold if M is diagonal and definite. */
  readonly discs: Interval;
  /** Nothing on the diagonal rules out a positive semi-definite K. */
  readonly mayBeSemidefinite: boolean;
  /** The most entries that a row has. */
  readonly longest: number;
  private readonly sample: Float64Array;

  constructor(stiffness: CsrMatrix, massDiagonal: Float64Array) {
    this.balance = loops.balance(stiffness);
    this.sums = loops.sumRows(stiffness, this.balance);
    const { sizes, largest, smallest, lower, upper, mayBeSemidefinite } = loops.sizeRows(this.sums, massDiagonal);
    [this.largest, this.smallest, this.discs] = [largest, smallest, [lower, upper]];
    this.mayBeSemidefinite = mayBeSemidefinite;
    this.longest = loops.longestRow(stiffness);
    const step = Math.ceil(sizes.length / SAMPLES);
    this.sample = new Float64Array(Math.floor(sizes.length / step) || 0).map((_, i) => sizes[i * step]).sort();
  }

  /** The size that this part of the rows stay below, from a sample. */
  quantile(part: number): number {
    const { sample } = this;
    return part * sample.length < 1 ? this.smallest : sample[Math.floor(Math.min(part, 0.999) * sample.length)];
  }
}

/** For any d > 0, 2|xᵢxⱼ| ≤ xᵢ²dᵢ/dⱼ + xⱼ²dⱼ/dᵢ. So either kind of sum, weighted by xᵢ², bounds |x|ᵀ|A||x|. */
export function boundQuadratic(algebra: LinearAlgebra, sums: RowSums, x: Block): Float64Array {
  const balanced = algebra.dots(x, x, sums.balanced);
  return algebra.dots(x, x, sums.plain).map((plain, j) => Math.min(plain, balanced[j]));
}

/** A size that nine rows of ten stay below. */
export function typicalRowSize(stiffness: CsrMatrix, mass: CsrMatrix | undefined): number {
  return new RowScales(stiffness, diagonalOfMass(mass, stiffness.size)).quantile(0.9);
}
