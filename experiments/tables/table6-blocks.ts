import type { SolveRecord } from "../instruments/timed-solve.ts";
import { COMPARISON_TOLERANCE, ELLIPSE_ASPECT, QUADRATURE_NODES } from "../paper/settings.ts";
import {
  type Block,
  besidePaper,
  grouped,
  list,
  nameColumn,
  smallPrint,
  type Table,
  table,
} from "../render/document.ts";
import { plain, products, ratio, scientific, seconds } from "../render/numbers.ts";
import { actualMvs, elapsed, iterations, sharedMvs, summedMvs, totalMvs } from "../summary/runs.ts";
import { formatSpread } from "../summary/spread.ts";
import type { Results } from "../types.ts";
import { atLargestMoments, entrantNames, isRefined, type Table6Row, table6Rows } from "./table6-rows.ts";

/** Table 6 itself, and how its solves depart from the paper's. */
export function headlineBlocks(results: Results<SolveRecord>): Block[] {
  const rows = table6Rows(results);
  const refinement = rows.every(({ cj }) => cj.all.every(isRefined))
    ? "The Ritz vectors of both methods are refined, which costs no products."
    : "The baseline's Ritz vectors are refined, which costs no products, and those of CJ–SS–RR are not.";
  const innerSolves =
    "With MINRES to 1e-12 throughout, the baseline often stalls above the tolerance, so its last iterations solve to " +
    "1e-13 or 1e-14, and those steps are counted.";
  return [productTable(rows), smallPrint(`${refinement} ${innerSolves}`)];
}

/** Iterations and times, and the other solvers. */
export function detailBlocks(results: Results<SolveRecord>): Block[] {
  return [timeTable(table6Rows(results)), ...entrantBlocks(results)];
}

function productTable(rows: Table6Row[]): Table {
  const hasEllipse = rows.some(({ ellipseSpeedup }) => ellipseSpeedup);
  const caption =
    `Table 6. Matrix–vector products (MVs) to a tolerance of ${COMPARISON_TOLERANCE}, both methods from one start ` +
    `block. SS–RR has ${QUADRATURE_NODES} nodes on a circle and counts MINRES steps summed over them, as the paper ` +
    "does. CJ–SS–RR counts actual and equivalent MVs. Of the other baselines, the shared one serves all nodes from " +
    `one Lanczos run, whose vector updates are not counted${hasEllipse ? `; the ellipse has aspect ${ELLIPSE_ASPECT}` : ""}.`;
  const columns = [
    nameColumn("matrix"),
    { title: "M" },
    ...["speedup", "SS–RR MVs", "CJ–SS–RR MVs"].flatMap(besidePaper),
    ...grouped("speedup over", "shared", "ellipse"),
  ];
  const body = rows.map(({ title, moments, cj, contour, speedup, sharedSpeedup, ellipseSpeedup, paper }) => [
    title,
    plain(moments),
    formatSpread(speedup, ratio),
    ratio(paper?.speedup),
    contour.entry(summedMvs, scientific(2)),
    scientific(2)(paper?.ssrrMvs),
    cj.entry(totalMvs, scientific(2)),
    scientific(2)(paper?.cjMvs),
    formatSpread(sharedSpeedup, ratio),
    formatSpread(ellipseSpeedup, ratio),
  ]);
  return table(caption, columns, body);
}

function timeTable(rows: Table6Row[]): Table {
  const caption =
    "Table 6a. Iterations and wall-clock time of the same solves. The baseline that ran is the shared one. Times are " +
    "those of the seeds that were timed.";
  const columns = [
    nameColumn("matrix"),
    ...["count", "M", "ℓ"].map((title) => ({ title })),
    ...grouped("SS–RR", "shared MVs", "iterations", "seconds"),
    ...grouped("CJ–SS–RR", "d", "iterations", "seconds"),
    { title: "speedup in time" },
  ];
  const body = rows.map(({ problem, title, moments, cj, contour, timeSpeedup }) => [
    title,
    ...[problem.count, moments, cj.first?.blockSize].map(plain),
    contour.figure(sharedMvs, scientific(2)),
    contour.entry(iterations, plain),
    contour.figure(elapsed, seconds),
    plain(cj.first?.degree),
    cj.entry(iterations, plain),
    cj.figure(elapsed, seconds),
    formatSpread(timeSpeedup, ratio),
  ]);
  return table(caption, columns, body);
}

function entrantBlocks(results: Results<SolveRecord>): Block[] {
  const names = entrantNames(results);
  if (names.length === 0) return [];
  const rows = atLargestMoments(table6Rows(results));
  const caption =
    "Table 6b. Other solvers on the same problems, in actual MVs. The paper's run is told the count and the ends of " +
    "the spectrum. The others find both themselves, which their figures include, as they do the completeness " +
    "check. They run with their default settings, but for any set in a config file.";
  const groups = [`paper's CJ–SS–RR, M = ${rows[0].moments}`, ...names];
  const body = rows.map(({ title, cj, entrants }) => [
    title,
    ...[cj, ...entrants.values()].flatMap((runs) => [
      runs.entry(actualMvs, products),
      runs.figure(elapsed, seconds) + (runs.first?.method === "dense" ? " (dense)" : ""),
    ]),
  ]);
  const columns = [nameColumn("matrix"), ...groups.flatMap((group) => grouped(group, "MVs", "seconds"))];
  return [table(caption, columns, body), ...list([...new Set(rows.flatMap(entrantFaults))])];
}

function entrantFaults({ title, problem, entrants }: Table6Row): string[] {
  return [...entrants].flatMap(([name, runs]) =>
    runs.all.flatMap(({ value: { fault, status, found } }) => {
      if (fault) return [`${name} ${fault.kind} on ${title}: ${fault.detail}`];
      const hasWrongCount = status === "converged" && found !== problem.count;
      return hasWrongCount ? [`${name} found ${found} pairs on ${title}, where there are ${problem.count}.`] : [];
    }),
  );
}
