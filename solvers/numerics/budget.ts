/** A plan gives way to the next best: it has overrun its budget, or cannot go on. */
export class PlanDropped extends Error {}

/** A survey may take this part of the time of the route that it competes with. */
export const SURVEY_SHARE = 0.25;

/** A limit on the work of a run. It is in the cost model's seconds, not the clock's, so that results repeat. */
export class Budget {
  /** The last word of a survey on what its solve will take at least. */
  foreseen = 0;
  private readonly spent: () => number;
  private limit = Number.POSITIVE_INFINITY;

  constructor(spent: () => number) {
    this.spent = spent;
  }

  /** Undefined if the task was dropped, as it is once it has spent these seconds. */
  async attempt<T>(seconds: number, task: () => Promise<T>): Promise<T | undefined> {
    const outer = this.limit;
    this.limit = Math.min(outer, this.spent() + seconds);
    try {
      return await task();
    } catch (error) {
      if (error instanceof PlanDropped) return undefined;
      throw error;
    } finally {
      this.limit = outer;
    }
  }

  /** Drops a survey once its solve is sure to lose. */
  foresee(seconds: number): void {
    this.foreseen = seconds;
    this.require(SURVEY_SHARE * seconds);
  }

  /** Drops the task unless this much is left. */
  require(seconds: number): void {
    if (this.limit < Number.POSITIVE_INFINITY && this.spent() + seconds > this.limit) throw new PlanDropped();
  }
}
