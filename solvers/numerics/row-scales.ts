import { balance, diagonalOf } from "../../kernels/factor/scaling.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import type { Interval } from "../problem/types.ts";

/** The sizes of a stored pencil's rows. They tell what rounding allows for each eigenpair on its own. */
export class RowScales {
  /** A d with |Kᵢⱼ| ≲ dᵢdⱼ. */
  readonly balance: Float64Array;
  /** A row's size is about Σⱼ|Kᵢⱼ|/Mᵢᵢ. This is no less than the largest; 0 for a zero matrix. */
  readonly largest: number;
  /** The least that is not 0. */
  readonly smallest: number;
  /** Gershgorin's bounds, which hold if M is diagonal and definite. */
  readonly discs: Interval;
  /** Nothing on the diagonal rules out a positive semi-definite K. */
  readonly mayBeSemidefinite: boolean;
  private readonly stiffness: RowSums;
  private readonly sizes: Float64Array;

  constructor(stiffness: CsrMatrix, massDiagonal: Float64Array) {
    this.balance = balance(stiffness);
    this.stiffness = sumRows(stiffness, this.balance);
    const { plain, balanced, diagonal } = this.stiffness;
    const sizes = new Float64Array(stiffness.size);
    let [count, mostPlain, mostBalanced, smallest] = [0, 0, 0, Number.POSITIVE_INFINITY];
    let [lower, upper, mayBeSemidefinite] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, true];
    for (let row = 0; row < stiffness.size; row++) {
      const mass = massDiagonal[row];
      if (diagonal[row] <= 0 && plain[row] > 0) mayBeSemidefinite = false;
      if (mass === 0) continue;
      const radius = plain[row] - Math.abs(diagonal[row]) + 64 * Number.EPSILON * plain[row];
      lower = Math.min(lower, (diagonal[row] - radius) / mass);
      upper = Math.max(upper, (diagonal[row] + radius) / mass);
      if (plain[row] === 0) continue;
      mostPlain = Math.max(mostPlain, plain[row] / mass);
      mostBalanced = Math.max(mostBalanced, balanced[row] / mass);
      sizes[count] = Math.min(plain[row], balanced[row]) / mass;
      smallest = Math.min(smallest, sizes[count++]);
    }
    this.sizes = sizes.subarray(0, count);
    this.largest = Math.min(mostPlain, mostBalanced);
    this.smallest = count > 0 ? smallest : 0;
    this.discs = [lower, upper];
    this.mayBeSemidefinite = mayBeSemidefinite;
  }

  /** The size that this part of the rows stay below, from a sample. */
  quantile(part: number): number {
    const step = Math.ceil(this.sizes.length / 512);
    const sample = Float64Array.from(
      { length: Math.floor(this.sizes.length / step) || 0 },
      (_, i) => this.sizes[i * step],
    );
    return part * sample.length < 1 ? this.smallest : sample.sort()[Math.floor(Math.min(part, 0.999) * sample.length)];
  }

  /** No less than |x|ᵀ|K||x|. */
  magnitude(x: Float64Array): number {
    return boundQuadratic(this.stiffness, x);
  }
}

/** Σⱼ|Aᵢⱼ|, and Σⱼ|Aᵢⱼ|·dᵢ/dⱼ, which stays small for a small row beside a large one. */
export interface RowSums {
  readonly plain: Float64Array;
  readonly balanced: Float64Array;
  readonly diagonal: Float64Array;
}

export function sumRows({ size, rowPointers, columnIndices, values }: CsrMatrix, d: Float64Array): RowSums {
  const [plain, balanced, diagonal] = [0, 1, 2].map(() => new Float64Array(size));
  const inverse = d.map((entry) => (entry > 0 ? 1 / entry : 0));
  const sumRow = (row: number): void => {
    let sum = 0;
    let weighted = 0;
    for (let p = rowPointers[row], end = rowPointers[row + 1]; p < end; p++) {
      const entry = Math.abs(values[p]);
      sum += entry;
      weighted += entry * inverse[columnIndices[p]];
      if (columnIndices[p] === row) diagonal[row] = values[p];
    }
    plain[row] = sum;
    balanced[row] = weighted * d[row];
  };
  for (let row = 0; row < size; row++) sumRow(row);
  return { plain, balanced, diagonal };
}

/** For any d > 0, 2|xᵢxⱼ| ≤ xᵢ²dᵢ/dⱼ + xⱼ²dⱼ/dᵢ. So either kind of sum, weighted by xᵢ², bounds |x|ᵀ|A||x|. */
export function boundQuadratic({ plain, balanced }: RowSums, x: Float64Array): number {
  let first = 0;
  let second = 0;
  for (let i = 0; i < x.length; i++) {
    const square = x[i] * x[i];
    first += plain[i] * square;
    second += balanced[i] * square;
  }
  return Math.min(first, second);
}

/** A size that nine rows of ten stay below. */
export function typicalRowSize(stiffness: CsrMatrix, mass: CsrMatrix | undefined): number {
  return new RowScales(stiffness, mass ? diagonalOf(mass) : new Float64Array(stiffness.size).fill(1)).quantile(0.9);
}
