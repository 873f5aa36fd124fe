import type { SolveRecord } from "../instruments/timed-solve.ts";
import type { Entry } from "../render/document.ts";
import type { NumberFormat } from "../render/numbers.ts";
import type { Labels, Measurement, Problem, Results } from "../types.ts";
import { select } from "./select.ts";
import { formatSpread, type Spread, spreadOf } from "./spread.ts";

/** NaN where the record lacks it. */
export type Quantity = (record: SolveRecord) => number;

/** The paper's total for CJ–SS–RR: actual products plus the other flops in units of one product. */
export const totalMvs: Quantity = (record) => record.matvecs + record.equivalentMatvecs;
/** The paper's total for the baseline: MINRES steps summed over nodes and columns. */
export const summedMvs: Quantity = (record) => record.minresSteps;
/** The baseline's products when one Lanczos run serves all nodes. */
export const sharedMvs: Quantity = (record) => record.filterMatvecs;
export const actualMvs: Quantity = (record) => record.matvecs;
export const iterations: Quantity = (record) => record.iterations;
export const elapsed: Quantity = (record) => record.seconds ?? Number.NaN;
export const lowestResidual: Quantity = (record) => Math.min(...record.history.map(([, residual]) => residual));

/** The solves of one cell, over the seeds. Only those that converged to the exact count enter a figure. */
export class Runs {
  readonly all: readonly Measurement<SolveRecord>[];
  readonly solved: readonly Measurement<SolveRecord>[];

  constructor(results: Results<SolveRecord>, problem: Problem, labels: Labels) {
    this.all = select(results, problem, labels);
    this.solved = this.all.filter(({ value }) => value.status === "converged" && value.found === problem.count);
  }

  get status(): string {
    const { all, solved } = this;
    if (all.length === 0) return "not run";
    if (solved.length === all.length) return "converged";
    const wrongCount = all.some((run) => run.value.status === "converged" && !solved.includes(run));
    const fault = all.find(({ value }) => value.fault)?.value.fault?.kind;
    const failure = fault ?? (wrongCount ? "wrong count" : "not converged");
    return solved.length === 0 ? failure : `${failure} for ${all.length - solved.length} of ${all.length} seeds`;
  }

  /** Seeds from which the solve stopped short of the tolerance. */
  get stalls(): number {
    return this.all.filter(({ value }) => value.status === "not-converged").length;
  }

  /** Any one of the solves, for what does not depend on the seed. */
  get first(): SolveRecord | undefined {
    return this.all.at(0)?.value;
  }

  spread(quantity: Quantity): Spread | undefined {
    return spreadOf(this.solved.map(({ value }) => quantity(value)));
  }

  /** Over the solves that failed too. */
  spreadOfAll(quantity: Quantity): Spread | undefined {
    return spreadOf(this.all.map(({ value }) => quantity(value)));
  }

  /** The median of a cost over all seeds, where a solve that failed costs infinitely much. NaN when none ran. */
  censoredMedian(cost: Quantity): number {
    return spreadOf(this.all.map((run) => this.censored(cost, run)))?.median ?? Number.NaN;
  }

  /** The median of such costs over the other cell's, start block by start block. Two failures are a tie. */
  censoredRatio(cost: Quantity, other: Runs, otherCost: Quantity = cost): number {
    const ratios = this.all.flatMap((run) =>
      other.all
        .filter(({ seed }) => seed === run.seed)
        .map((rival) => {
          const [mine, theirs] = [this.censored(cost, run), other.censored(otherCost, rival)];
          return mine === theirs ? 1 : mine / theirs;
        }),
    );
    return spreadOf(ratios)?.median ?? Number.NaN;
  }

  private censored(cost: Quantity, run: Measurement<SolveRecord>): number {
    const value = cost(run.value);
    return this.solved.includes(run) || Number.isNaN(value) ? value : Number.POSITIVE_INFINITY;
  }

  /** This cell's quantity over the other's, start block by start block. */
  ratio(quantity: Quantity, other: Runs, otherQuantity: Quantity = quantity): Spread | undefined {
    return spreadOf(
      this.solved.flatMap(({ seed, value }) =>
        other.solved.filter((run) => run.seed === seed).map((run) => quantity(value) / otherQuantity(run.value)),
      ),
    );
  }

  /** The median and range. */
  figure(quantity: Quantity, format: NumberFormat): string {
    return formatSpread(this.spread(quantity), format);
  }

  /** For a table: the median and range, and the status where a solve failed. */
  entry(quantity: Quantity, format: NumberFormat): Entry {
    const { status } = this;
    const text = this.figure(quantity, format);
    if (status === "converged") return text;
    return { text: text ? `${text}, ${status}` : status, tone: this.all.length === 0 ? "muted" : "bad" };
  }
}
