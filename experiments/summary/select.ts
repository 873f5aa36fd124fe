import { canonicalJson } from "../../jobs/json.ts";
import type { CsvRow, Labels, Measurement, Problem, Results } from "../types.ts";

/** The measurements of one cell, one for each seed. */
export function select<Value>(results: Results<Value>, problem: Problem, labels: Labels): Measurement<Value>[] {
  return results.measurements.filter(
    (measurement) =>
      measurement.problem === problem.id &&
      Object.entries(labels).every(([name, label]) => measurement.labels[name] === label),
  );
}

/** The measurements of each cell, one for each seed. */
export function groupByCell<Value>(measurements: readonly Measurement<Value>[]): Map<string, Measurement<Value>[]> {
  const cells = new Map<string, Measurement<Value>[]>();
  for (const measurement of measurements) {
    const cell = canonicalJson([measurement.problem, measurement.labels]);
    cells.set(cell, [...(cells.get(cell) ?? []), measurement]);
  }
  return cells;
}

export function formatInterval({ interval: [a, b] }: Problem): string {
  return `[${a}, ${b}]`;
}

/** The matrix's name, with as much more as tells this problem from the others. */
export function titleOf(problem: Problem, { problems }: Results<unknown>): string {
  const namesakes = problems.filter(({ id, name }) => name === problem.name && id !== problem.id);
  const otherInterval = namesakes.some((other) => formatInterval(other) !== formatInterval(problem));
  const otherContent = namesakes.some(({ hash }) => hash !== problem.hash);
  return [problem.name, otherInterval && formatInterval(problem), otherContent && `(${problem.hash.slice(0, 6)})`]
    .filter(Boolean)
    .join(" ");
}

/** The last columns of a CSV row: what the cell ran on, and with what. */
export function provenanceColumns(problem: Problem, measurements: readonly Measurement<unknown>[]): CsvRow {
  const distinct = (pick: (measurement: Measurement<unknown>) => string | number): string =>
    [...new Set(measurements.map(pick))].join("; ");
  return {
    a: problem.interval[0],
    b: problem.interval[1],
    matrix_hash: problem.hash.slice(0, 16),
    seeds: new Set(measurements.map(({ seed }) => seed)).size,
    version: distinct(({ environment }) => environment.version),
    backend: distinct(({ environment }) => environment.backend),
    threads: distinct(({ environment }) => environment.threads),
    cpu: distinct(({ environment }) => environment.cpu),
  };
}
