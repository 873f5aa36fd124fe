/** The record of one solver's run on one problem, and how it is compared and shown. */
import type { CsvValue } from "../../../datasets/write/csv.ts";
import type { Block, Entry } from "../../../experiments/render/document.ts";
import { seconds } from "../../../experiments/render/numbers.ts";
import type { Answer } from "./exchange.ts";
import { valueDistance } from "./oracle.ts";
import type { Problem } from "./problem.ts";

export interface Run {
  readonly solver: string;
  readonly setup: string;
  readonly threads: number;
  readonly outcome: "right" | "wrong" | "failed" | "out of time" | "out of memory";
  readonly reason?: string;
  readonly answer?: Answer;
  readonly residual?: number;
  readonly orthogonality?: number;
}

/** Only a right answer enters a ratio. */
export function rightAnswer(run: Run | undefined): Answer | undefined {
  return run?.outcome === "right" ? run.answer : undefined;
}

export function secondsOf(run: Run | undefined): number | undefined {
  return rightAnswer(run)?.seconds;
}

/** The fastest right run, or else the first. */
export function fastest(runs: readonly Run[]): Run {
  return runs.reduce((best, run) => ((secondsOf(run) ?? Infinity) < (secondsOf(best) ?? Infinity) ? run : best));
}

/** Marks as wrong each answer whose values most of the answers do not share. When two differ, both are marked. */
export function crossCheck(runs: readonly Run[], slack: number): Run[] {
  const lists = runs.flatMap((run) => (rightAnswer(run) ? [run.answer?.eigenvalues ?? []] : []));
  return runs.map((run) => {
    const own = rightAnswer(run)?.eigenvalues;
    if (!own || 2 * lists.filter((other) => valueDistance(own, other) <= slack).length > lists.length) return run;
    return { ...run, outcome: "wrong", reason: "values differ from the other solvers'" };
  });
}

export function timeEntry(run: Run | undefined): Entry {
  if (!run) return "";
  return run.outcome === "right" ? seconds(secondsOf(run)) : { text: run.outcome, tone: "bad" };
}

/** A list that explains each run without a right answer, if there is one. */
export function faultList(contests: readonly { problem: Problem; runs: readonly Run[] }[]): Block[] {
  const items = contests.flatMap(({ problem, runs }) =>
    runs.filter((run) => run.outcome !== "right").map((run) => `${problem.name}, ${run.solver}: ${run.reason}`),
  );
  return items.length > 0 ? [{ kind: "list", items }] : [];
}

export function csvRow({ name, matrix, selection }: Problem, run: Run): Record<string, CsvValue> {
  const { solver, setup, threads, outcome, reason, answer, residual, orthogonality } = run;
  return {
    matrix: name,
    n: matrix.size,
    nnz: matrix.values.length,
    selection: JSON.stringify(selection),
    solver,
    method: answer?.method,
    setup,
    threads,
    outcome,
    reason,
    count: answer?.eigenvalues.length,
    seconds: answer?.seconds,
    matvecs: answer?.matvecs,
    factor_entries: answer?.entries,
    peak_bytes: answer?.peakBytes,
    residual,
    orthogonality,
  };
}
