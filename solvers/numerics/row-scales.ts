import type { Block } from "../../kernels/block.ts";
import type { LinearAlgebra } from "../../kernels/dense/algebra.ts";
import { compiled } from "../../kernels/precompiled.ts";
import type { RowSums } from "../../kernels/scalar/scaling.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import type { Interval } from "../problem/types.ts";
import { diagonalOfMass } from "./mass.ts";

const SAMPLES = 512;

/** The sizes of a stored pencil's rows. They tell what rounding allows for each eigenpair, and do not depend on units. */
export class RowScales {
  /** A d with |Kᵢⱼ| ≲ dᵢdⱼ. */
  readonly balance: Float64Array;
  /** A row's size is about Σⱼ|Kᵢⱼ|/Mᵢᵢ. This is no less than the largest; 0 for a zero matrix. */
  readonly largest: number;
  /** The least that is not 0. */
  readonly smallest: number;
  /** Gershgorin's bounds, which hold if M is diagonal and definite. */
  readonly discs: Interval;
  /** Nothing on the diagonal shows a negative eigenvalue. */
  readonly mayBeSemidefinite: boolean;
  /** The most entries that a row has. */
  readonly longest: number;
  private readonly sums: RowSums;
  private readonly sample: Float64Array;

  constructor(stiffness: CsrMatrix, massDiagonal: Float64Array) {
    this.balance = compiled.balance(stiffness, massDiagonal);
    this.sums = compiled.sumRows(stiffness, this.balance, massDiagonal);
    const { sizes, largest, smallest, lower, upper, mayBeSemidefinite } = compiled.sizeRows(this.sums, massDiagonal);
    [this.largest, this.smallest, this.discs] = [largest, smallest, [lower, upper]];
    this.mayBeSemidefinite = mayBeSemidefinite;
    this.longest = compiled.longestRow(stiffness);
    const step = Math.ceil(sizes.length / SAMPLES);
    this.sample = new Float64Array(Math.floor(sizes.length / step) || 0).map((_, i) => sizes[i * step]).sort();
  }

  /** For each column, no less than |x|ᵀ|K||x|. Either row sum gives such a bound, since 2|xᵢxⱼ| ≤ xᵢ²wᵢ/wⱼ + xⱼ²wⱼ/wᵢ. */
  magnitudes(algebra: LinearAlgebra, x: Block): Float64Array {
    const balanced = algebra.dots(x, x, this.sums.balanced);
    return algebra.dots(x, x, this.sums.plain).map((plain, j) => Math.min(plain, balanced[j]));
  }

  /** The size that this part of the rows stay below, from a sample. */
  quantile(part: number): number {
    const { sample } = this;
    return part * sample.length < 1 ? this.smallest : sample[Math.floor(Math.min(part, 0.999) * sample.length)];
  }
}

/** A size that nine rows of ten stay below. */
export function typicalRowSize(stiffness: CsrMatrix, mass: CsrMatrix | undefined): number {
  return new RowScales(stiffness, diagonalOfMass(mass, stiffness.size)).quantile(0.9);
}
