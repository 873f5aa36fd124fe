import { type Block, column, columnList, zeros } from "../../../kernels/block.ts";
import type { Workspace } from "../../../kernels/types.ts";
import type { Arithmetic, Operator } from "../operator.ts";

/**
 * The Lanczos recurrence on A for each column of a block on its own, with no reorthogonalisation.
 * The vectors uⱼ = βⱼvⱼ go round a ring of slots, unnormalised to save a pass over them.
 */
export class ColumnLanczos {
  readonly workspace: Workspace;
  /** After step j, for each column: αⱼ; βⱼ, the norm of the vector multiplied; and βⱼ₊₁. */
  readonly alpha: Float64Array;
  readonly beta: Float64Array;
  readonly nextBeta: Float64Array;
  steps = 0;
  private readonly operator: Operator;
  private readonly ring: number;
  private readonly factors: Block;
  private readonly finished: boolean[];

  constructor({ algebra, operator }: Arithmetic, start: Block, ring: number, extraSlots = 0) {
    this.operator = operator;
    this.ring = ring;
    this.workspace = operator.workspace(start.columns, ring + extraSlots);
    this.workspace.load(0, start);
    this.factors = zeros(start.columns, 4);
    this.alpha = column(this.factors, 2);
    this.beta = new Float64Array(start.columns);
    this.nextBeta = Float64Array.from(columnList(start), (vector) => algebra.norm(vector));
    this.finished = Array.from(this.beta, () => false);
  }

  /** Stops the products for one column. */
  finish(c: number): void {
    this.finished[c] = true;
  }

  /** Returns the slot of the vector that it multiplied. */
  step(): number {
    const [scale, damping, , squares] = columnList(this.factors);
    for (const [c, norm] of this.nextBeta.entries()) {
      const active = norm > 0 && !this.finished[c];
      scale[c] = active ? 1 / norm : 0;
      damping[c] = active && this.steps > 0 ? norm / this.beta[c] : 0;
      this.beta[c] = norm;
      if (active) this.operator.count(1, this.alpha.length);
    }
    const current = this.steps++ % this.ring;
    this.workspace.lanczos((current + this.ring - 1) % this.ring, current, (current + 1) % this.ring, this.factors);
    for (const [c, square] of squares.entries()) this.nextBeta[c] = Math.sqrt(square);
    return current;
  }
}
