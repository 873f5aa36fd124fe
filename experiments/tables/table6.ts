import { type SolveRecord, type SolveSettings, timedSolveInstrument } from "../instruments/timed-solve.ts";
import { PAPER_MATRIX_NAMES } from "../paper/matrices.ts";
import { COMPARISON_TOLERANCE, comparisonCj, comparisonContour, QUADRATURE_NODES } from "../paper/settings.ts";
import { type Block, besidePaper, grouped, nameColumn, paragraph, type Table, table } from "../render/document.ts";
import { plain, products, ratio, scientific, seconds } from "../render/numbers.ts";
import { actualMvs, elapsed, iterations, sharedMvs, summedMvs, totalMvs } from "../summary/runs.ts";
import { provenanceColumns } from "../summary/select.ts";
import { formatSpread, spreadColumns } from "../summary/spread.ts";
import type { Cell, CsvRow, Experiment, PlanOptions, Problem, Results } from "../types.ts";
import { entrantCell, paperCell } from "./solve-cell.ts";
import { atLargestMoments, COMPARISON_MOMENTS, entrantNames, type Table6Row, table6Rows } from "./table6-rows.ts";

const BASELINE_NOTE =
  "The baseline departs from the paper's description in two ways, because with MINRES to 1e-12 throughout it often " +
  "stalls above the tolerance. Its last iterations solve to 1e-13 or 1e-14, and those steps are counted. Its Ritz " +
  "vectors are refined, which costs no products.";

export const table6: Experiment<SolveSettings, SolveRecord> = {
  id: "table6",
  title: "Table 6: CJ–SS–RR against contour SS–RR",
  matrices: PAPER_MATRIX_NAMES,
  instrument: timedSolveInstrument,
  plan,
  rows: (results) => table6Rows(results).map(csvRow),
  describe,
};

function plan(problems: readonly Problem[], { entrants, samples }: PlanOptions): Cell<SolveSettings>[] {
  return problems.flatMap((problem) => [
    ...COMPARISON_MOMENTS.flatMap((M) => [
      paperCell(problem, { M, method: "cj" }, comparisonCj(problem, M), samples),
      paperCell(problem, { M, method: "contour" }, comparisonContour(problem, M), samples),
    ]),
    ...entrants.map((entrant) => entrantCell(problem, entrant, samples)),
  ]);
}

function csvRow(row: Table6Row): CsvRow {
  const { problem, cj, contour, paper } = row;
  const entrants = [...row.entrants].map(([name, runs]) => ({ prefix: `solver_${name}`, runs }));
  const headline = spreadColumns({
    ssrr_mvs: contour.spread(summedMvs),
    ssrr_shared_mvs: contour.spread(sharedMvs),
    cj_mvs: cj.spread(totalMvs),
    speedup: row.speedup,
    shared_speedup: row.sharedSpeedup,
  });
  const detail = spreadColumns({
    ssrr_iterations: contour.spread(iterations),
    cj_iterations: cj.spread(iterations),
    cj_actual_mvs: cj.spread(actualMvs),
    ssrr_shared_seconds: contour.spread(elapsed),
    cj_seconds: cj.spread(elapsed),
    ...Object.fromEntries(
      entrants.flatMap(({ prefix, runs }) => [
        [`${prefix}_mvs`, runs.spread(actualMvs)],
        [`${prefix}_seconds`, runs.spread(elapsed)],
      ]),
    ),
  });
  return {
    matrix: problem.name,
    M: row.moments,
    ...headline.medians,
    paper_ssrr_mvs: paper?.ssrrMvs,
    paper_cj_mvs: paper?.cjMvs,
    paper_speedup: paper?.speedup,
    ssrr_status: contour.status,
    cj_status: cj.status,
    n_ev: problem.count,
    block_size: cj.first?.blockSize,
    d: cj.first?.degree,
    ...detail.medians,
    ...Object.fromEntries(entrants.map(({ prefix, runs }) => [`${prefix}_status`, runs.status])),
    ...headline.ranges,
    ...detail.ranges,
    ...provenanceColumns(problem, [...cj.all, ...contour.all]),
  };
}

function describe(results: Results<SolveRecord>): Block[] {
  const rows = table6Rows(results);
  const names = entrantNames(results);
  const entrants = names.length > 0 ? [entrantTable(rows, names)] : [];
  return [productTable(rows), paragraph(BASELINE_NOTE), timeTable(rows), ...entrants];
}

function productTable(rows: Table6Row[]): Table {
  const caption =
    `Table 6. Matrix–vector products (MVs) to a tolerance of ${COMPARISON_TOLERANCE}, both methods from one start ` +
    `block. SS–RR has ${QUADRATURE_NODES} nodes and counts MINRES steps summed over them, as the paper does. ` +
    "CJ–SS–RR counts actual and equivalent MVs. The last two columns are for SS–RR with one Lanczos run shared by " +
    "all nodes, whose vector updates are not counted.";
  const columns = [
    nameColumn("matrix"),
    { title: "M" },
    ...["SS–RR MVs", "CJ–SS–RR MVs", "speedup"].flatMap(besidePaper),
    ...grouped("shared Lanczos", "MVs", "speedup"),
  ];
  const body = rows.map(({ title, moments, cj, contour, speedup, sharedSpeedup, paper }) => [
    title,
    plain(moments),
    contour.entry(summedMvs, products),
    scientific(2)(paper?.ssrrMvs),
    cj.entry(totalMvs, products),
    scientific(2)(paper?.cjMvs),
    formatSpread(speedup, ratio),
    ratio(paper?.speedup),
    formatSpread(contour.spread(sharedMvs), products),
    formatSpread(sharedSpeedup, ratio),
  ]);
  return table(caption, columns, body);
}

function timeTable(rows: Table6Row[]): Table {
  const caption =
    "Table 6a. Iterations and wall-clock time of the same solves. The baseline that ran, and was timed, is the " +
    "shared-Lanczos one.";
  const columns = [
    nameColumn("matrix"),
    ...["count", "M", "ℓ"].map((title) => ({ title })),
    ...grouped("SS–RR", "iterations", "seconds"),
    ...grouped("CJ–SS–RR", "d", "iterations", "seconds"),
    { title: "speedup in time" },
  ];
  const body = rows.map(({ problem, title, moments, cj, contour, timeSpeedup }) => [
    title,
    ...[problem.count, moments, cj.first?.blockSize].map(plain),
    contour.entry(iterations, plain),
    formatSpread(contour.spread(elapsed), seconds),
    plain(cj.first?.degree),
    cj.entry(iterations, plain),
    formatSpread(cj.spread(elapsed), seconds),
    formatSpread(timeSpeedup, ratio),
  ]);
  return table(caption, columns, body);
}

function entrantTable(allRows: Table6Row[], names: string[]): Table {
  const rows = atLargestMoments(allRows);
  const caption =
    "Table 6b. Other solvers on the same problems, in actual MVs. The paper's run is told the count and the ends of " +
    "the spectrum. The others find both themselves, which their figures include, as they do the completeness " +
    "check. They run with their default settings, but for any set in a config file.";
  const groups = [`paper's CJ–SS–RR, M = ${rows[0].moments}`, ...names];
  const body = rows.map(({ title, cj, entrants }) => [
    title,
    ...[cj, ...entrants.values()].flatMap((runs) => [
      runs.entry(actualMvs, products),
      formatSpread(runs.spread(elapsed), seconds) + (runs.first?.method === "dense" ? " (dense)" : ""),
    ]),
  ]);
  return table(caption, [nameColumn("matrix"), ...groups.flatMap((group) => grouped(group, "MVs", "seconds"))], body);
}
