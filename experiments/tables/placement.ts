import type { NodePlacement } from "../../solvers/types.ts";
import { type SolveRecord, type SolveSettings, timedSolveInstrument } from "../instruments/timed-solve.ts";
import { comparisonContour } from "../paper/settings.ts";
import { paperTable6 } from "../paper/tables.ts";
import { type Block, grouped, nameColumn, table } from "../render/document.ts";
import { fixed, plain, products, scientific } from "../render/numbers.ts";
import { elapsed, iterations, Runs, sharedMvs, summedMvs } from "../summary/runs.ts";
import { provenanceColumns, titleOf } from "../summary/select.ts";
import { formatSpread, spreadColumns } from "../summary/spread.ts";
import type { CsvRow, Experiment, Results } from "../types.ts";
import { paperCell } from "./solve-cell.ts";

const MOMENTS = 8;
const PLACEMENTS: readonly NodePlacement[] = ["midpoint", "axis"];

/** The paper does not say where its nodes lie. The midpoint cells are Table 6's own, so they are solved once. */
export const placement: Experiment<SolveSettings, SolveRecord> = {
  id: "placement",
  title: "Beyond the paper: where the baseline's nodes lie",
  matrices: ["SiH4", "SiNa", "benzene"],
  instrument: timedSolveInstrument,
  plan: (problems, { samples }) =>
    problems.flatMap((problem) =>
      PLACEMENTS.map((nodes) => paperCell(problem, { nodes }, comparisonContour(problem, MOMENTS, nodes), samples)),
    ),
  rows,
  describe,
};

function rows(results: Results<SolveRecord>): CsvRow[] {
  return results.problems.flatMap((problem) =>
    PLACEMENTS.map((nodes) => {
      const runs = new Runs(results, problem, { nodes });
      const { medians, ranges } = spreadColumns({
        iterations: runs.spread(iterations),
        ssrr_mvs: runs.spread(summedMvs),
        ssrr_shared_mvs: runs.spread(sharedMvs),
        ssrr_shared_seconds: runs.spread(elapsed),
      });
      return {
        matrix: problem.name,
        M: MOMENTS,
        placement: nodes,
        ...medians,
        paper_ssrr_mvs: paperTable6(problem, MOMENTS)?.ssrrMvs,
        status: runs.status,
        ...ranges,
        ...provenanceColumns(problem, runs.all),
      };
    }),
  );
}

function describe(results: Results<SolveRecord>): Block[] {
  const caption =
    `Table 6c. The baseline of Table 6 at M = ${MOMENTS}, with its q nodes at the angles 2π(j + ½)/q, as there, and at ` +
    "2πj/q, which puts two on the real axis. MVs are MINRES steps summed over the nodes.";
  const columns = [
    nameColumn("matrix"),
    ...PLACEMENTS.flatMap((nodes) => grouped(nodes, "iterations", "MVs")),
    { title: "axis / midpoint" },
    { title: "paper's MVs" },
  ];
  const body = results.problems.map((problem) => {
    const [midpoint, axis] = PLACEMENTS.map((nodes) => new Runs(results, problem, { nodes }));
    return [
      titleOf(problem, results),
      ...[midpoint, axis].flatMap((runs) => [
        runs.entry(iterations, plain),
        formatSpread(runs.spread(summedMvs), products),
      ]),
      formatSpread(axis.ratio(summedMvs, midpoint), fixed(2)),
      scientific(2)(paperTable6(problem, MOMENTS)?.ssrrMvs),
    ];
  });
  return [table(caption, columns, body)];
}
