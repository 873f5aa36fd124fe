/**
 * Singular values as eigenvalues of B = [[−αI, A], [Aᵀ, 0]] + sI, for a tall A, s ≈ ‖A‖ and a tiny α. Each σ gives
 * one eigenvalue s + λ with λ(λ + α) = σ² and λ ≥ 0. All others, the m − n false zeros among them, lie below s − α. The
 * shift s makes every method judge its errors beside ‖A‖, which is all that a singular value can be known to.
 */

import { compiled } from "../../kernels/precompiled.ts";
import { Random } from "../../kernels/random.ts";
import type { CsrMatrix, GeneralMatrix, LinearOperator } from "../../matrix/csr.ts";
import { checkCapacity } from "../../matrix/limits.ts";
import { InputError } from "../../runtime/errors.ts";
import type { Steps } from "../../runtime/steps.ts";
import { unitRounding } from "../certify/error-model.ts";
import type { GeneralOperator } from "../problem/input/index.ts";
import { probeOperator } from "../problem/input/operator.ts";
import type { KnownGap } from "../problem/pencil.ts";
import { isRanking, type RealSelection, type Wanted } from "../problem/selection.ts";

/** α/s: far above the rounding that inertia allows for, and so small that few values lie below it. */
const SEPARATION = 1e-10;
const POWER_STEPS = 16;

/** A or Aᵀ, and the other one. */
interface Sides {
  readonly rows: number;
  readonly columns: number;
  readonly forward: CsrMatrix | GeneralOperator["apply"];
  readonly backward: CsrMatrix | GeneralOperator["apply"];
}

export class Augmented {
  readonly rows: number;
  readonly columns: number;
  /** s, an estimate of ‖A‖₂ from below. */
  readonly norm: number;
  /** α */
  readonly separation: number;
  private readonly sides: Sides;

  private constructor(sides: Sides, norm: number) {
    this.sides = sides;
    [this.rows, this.columns] = [sides.rows, sides.columns];
    this.norm = norm;
    this.separation = norm - (norm - SEPARATION * norm);
  }

  /** Of A, or of Aᵀ if that is the tall one. */
  static *of(matrix: GeneralMatrix | GeneralOperator): Steps<Augmented> {
    const [rows, columns] = matrix.shape;
    const stored = "apply" in matrix ? undefined : { ...matrix, size: rows };
    const operator = matrix as GeneralOperator;
    const sides = {
      rows,
      columns,
      forward: stored ?? operator.apply,
      backward: stored ? compiled.transposeOf(stored, columns) : operator.applyTranspose,
    };
    if (!stored) probeOperator(new Augmented(sides, 0).matrix() as LinearOperator);
    const augmented = new Augmented(sides, (yield* estimateNorm(sides)) || 1);
    return rows < columns ? augmented.transposed() : augmented;
  }

  transposed(): Augmented {
    const { rows, columns, forward, backward } = this.sides;
    return new Augmented({ rows: columns, columns: rows, forward: backward, backward: forward }, this.norm);
  }

  /** y = Av */
  multiply(v: Float64Array, y: Float64Array): void {
    apply(this.sides.forward, v, y);
  }

  /** A and Aᵀ, unless they are operators. */
  get stored(): [CsrMatrix, CsrMatrix] | undefined {
    const { forward, backward } = this.sides;
    return typeof forward === "function" || typeof backward === "function" ? undefined : [forward, backward];
  }

  /** The rounding of any singular value. */
  get rounding(): number {
    return 2 * this.norm * unitRounding(Math.max(0, ...(this.stored ?? []).map((side) => compiled.longestRow(side))));
  }

  matrix(): CsrMatrix | LinearOperator {
    const { rows, columns, forward, backward } = this.sides;
    const size = rows + columns;
    const [first, second] = [this.norm - this.separation, this.norm];
    if (this.stored) {
      checkCapacity(size, 2 * this.stored[0].values.length + size);
      return compiled.stacked(...this.stored, first, second);
    }
    return {
      size,
      apply(x, y): void {
        apply(forward, x.subarray(rows), y.subarray(0, rows));
        apply(backward, x.subarray(0, rows), y.subarray(rows));
        for (let i = 0; i < size; i++) y[i] += (i < rows ? first : second) * x[i];
      },
    };
  }

  /** A factorisation in here delays the pivots of the false zeros, which can take thousands of times the flops. */
  get gap(): KnownGap {
    return { between: [this.norm - this.separation, this.norm], below: this.rows };
  }

  eigenvalueOf(sigma: number): number {
    return this.norm + (Math.hypot(sigma, this.separation / 2) - this.separation / 2);
  }

  singularValueOf(eigenvalue: number): number {
    const lambda = Math.max(0, eigenvalue - this.norm);
    return Math.sqrt(lambda) * Math.sqrt(lambda + this.separation);
  }

  /** Below this, eigenvalues do not tell singular values apart, so a selection takes all of those or none. */
  get smallest(): number {
    return 4 * this.separation;
  }

  select(wanted: Wanted): RealSelection {
    const floor = this.norm - this.separation / 2;
    if (!isRanking(wanted)) {
      const [a, b] = wanted;
      return [a <= this.smallest ? floor : this.eigenvalueOf(a), this.eigenvalueOf(Math.max(b, this.smallest))];
    }
    const { centre, count } = wanted;
    if (count > this.columns) {
      throw new InputError(`The matrix has only ${this.columns} singular values, so ${count} cannot be found.`);
    }
    if (centre === Number.POSITIVE_INFINITY) return { highest: count, floor };
    return centre <= 0 ? { lowest: count, floor } : { nearest: this.eigenvalueOf(centre), count, floor };
  }
}

function apply(side: Sides["forward"], x: Float64Array, y: Float64Array): void {
  if (typeof side === "function") side(x, y);
  else compiled.multiplyCsr(side, x, y);
}

/** By the power method, in plain loops, so that it is the same on every back end. */
function* estimateNorm({ rows, columns, forward, backward }: Sides): Steps<number> {
  let [x, y] = [new Float64Array(columns), new Float64Array(rows)];
  new Random(1).fillGaussian(x);
  let norm = 0;
  for (let step = 0; step <= 2 * POWER_STEPS; step++, [x, y] = [y, x]) {
    norm = compiled.toUnitLength(x);
    if (norm === 0) return 0;
    apply(step % 2 ? backward : forward, x, y);
    yield;
  }
  return norm;
}
