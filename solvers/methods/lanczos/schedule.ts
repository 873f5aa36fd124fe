import type { Context } from "../../numerics/context.ts";
import { type CostModel, costModel } from "../../numerics/cost.ts";
import type { Design } from "./design.ts";

/** How fast residuals fall near the end of a run. */
const DIGITS_PER_STEP = 1.15;

/** When to test convergence. A test diagonalises the projected matrix, which costs as much as several steps. */
export class TestSchedule {
  private readonly cost: CostModel;
  private readonly stepSeconds: number;
  private next: number;
  private last = 0;
  private digitsToGo = Number.POSITIVE_INFINITY;

  constructor(context: Context, { stepSeconds, blockSize, expectedVectors }: Design) {
    this.cost = costModel(context);
    this.stepSeconds = stepSeconds;
    this.next = (0.95 * expectedVectors) / blockSize;
  }

  /** A high multiplicity converges sooner than predicted, so a test that costs little is not put off. */
  isDue(step: number, basisSize: number): boolean {
    const isCheap = this.cost.eigen(basisSize) < 0.02 * (step - this.last) * this.stepSeconds;
    return step >= this.next || (isCheap && step >= 1.5 * this.last);
  }

  /** Whether a test now should pass, so that the Ritz vectors are worth computing with it. */
  expectsSuccess(step: number): boolean {
    return this.digitsToGo < 8 && step >= this.next;
  }

  record(step: number, digitsToGo: number): void {
    this.last = step;
    this.digitsToGo = digitsToGo;
    this.next = Math.max(this.next, step + digitsToGo / DIGITS_PER_STEP);
  }
}
