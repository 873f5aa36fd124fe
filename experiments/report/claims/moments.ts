import type { DegreeRule, PaperTable5Cell } from "../../paper/tables.ts";
import { fixed, plain } from "../../render/numbers.ts";
import { withinFactor } from "../../summary/ratios.ts";
import { iterations, type Quantity, totalMvs } from "../../summary/runs.ts";
import { type Table5Row, table5Rows } from "../../tables/table5.ts";
import type { Evidence } from "../evidence.ts";
import type { Check, Claim } from "../verdict.ts";

type PaperRow = Table5Row & { readonly paper: PaperTable5Cell };
type CellName = readonly [rule: DegreeRule, moments: number];

export const MOMENT_CLAIMS: readonly Claim[] = [
  {
    id: "degrees",
    source: "Table 5",
    statement: "The degree rules give the listed degrees.",
    rule: "Equal, with the constant rule lowered by 2 like the changing one.",
    check: (evidence) =>
      paperRows(evidence).map((row) => ({ name: nameOf(row), passed: row.runs.first?.degree === row.paper.degree })),
  },
  {
    id: "iterations",
    source: "Table 5",
    statement: "The iteration counts are as listed.",
    rule: "Equal or off by one.",
    figure: ["Measured − paper", plain],
    check: (evidence) =>
      paperRows(evidence).map((row) => {
        const excess = row.runs.censoredMedian(iterations) - row.paper.iterations;
        return { name: nameOf(row), passed: Math.abs(excess) <= 1, figure: excess };
      }),
  },
  {
    id: "totals",
    source: "Table 5",
    statement: "The total MVs are as listed.",
    rule: "Equal to the last digit.",
    figure: ["Measured / paper", fixed(2)],
    check: (evidence) =>
      paperRows(evidence).map((row) => {
        const total = row.runs.censoredMedian(totalMvs);
        const passed = Math.abs(total - row.paper.totalMvs) <= 0.05;
        return { name: nameOf(row), passed, figure: total / row.paper.totalMvs };
      }),
  },
  {
    id: "degree-must-grow",
    source: "Section 6.2",
    statement: "A constant degree slows convergence at M = 16.",
    rule: "It takes at least 1.5 times the iterations of M = 8, and of the changing degree.",
    figure: ["Ratio", fixed(1)],
    check: (evidence) => [
      ...compare(evidence, iterations, ["constant", 16], ["constant", 8], (ratio) => ratio >= 1.5),
      ...compare(evidence, iterations, ["constant", 16], ["changing", 16], (ratio) => ratio >= 1.5),
    ],
  },
  {
    id: "higher-degree-faster",
    source: "Section 6.2",
    statement: "At one M, a higher degree converges sooner.",
    rule: "For each M, the rule with the higher degree takes fewer iterations.",
    check: (evidence) => {
      const rows = paperRows(evidence);
      const degreeOf = ({ runs }: PaperRow): number => runs.first?.degree ?? 0;
      return rows.flatMap((high) =>
        rows
          .filter((low) => low.moments === high.moments && degreeOf(low) < degreeOf(high))
          .map((low) => ({
            name: `M = ${high.moments}`,
            passed: high.runs.censoredMedian(iterations) < low.runs.censoredMedian(iterations),
          })),
      );
    },
  },
  {
    id: "second-moment-pays",
    source: "Section 6.2",
    statement: "Two moments cost clearly less than one.",
    rule: "Under both rules, M = 2 takes at most 0.75 times the total MVs of M = 1.",
    figure: ["Ratio", fixed(2)],
    check: (evidence) =>
      (["constant", "changing"] as const).flatMap((rule) =>
        compare(evidence, totalMvs, [rule, 2], [rule, 1], (ratio) => ratio <= 0.75),
      ),
  },
  {
    id: "gain-levels-off",
    source: "Section 6.2",
    statement: "The gain from more moments levels off at M = 8.",
    rule: "With the changing degree, the total MVs of M = 16 are within a factor 1.5 of those of M = 8.",
    figure: ["Ratio", fixed(2)],
    check: (evidence) =>
      compare(evidence, totalMvs, ["changing", 16], ["changing", 8], (ratio) => withinFactor(ratio, 1.5)),
  },
];

function paperRows({ table5 }: Evidence): PaperRow[] {
  return table5Rows(table5).filter((row): row is PaperRow => row.paper !== undefined && row.runs.all.length > 0);
}

function nameOf({ rule, moments }: Table5Row): string {
  return `${rule} degree, M = ${moments}`;
}

function compare(
  evidence: Evidence,
  quantity: Quantity,
  numerator: CellName,
  denominator: CellName,
  test: (ratio: number) => boolean,
): Check[] {
  const [top, bottom] = [numerator, denominator].map(([rule, moments]) =>
    paperRows(evidence).find((row) => row.rule === rule && row.moments === moments),
  );
  if (!top || !bottom) return [];
  const figure = top.runs.censoredMedian(quantity) / bottom.runs.censoredMedian(quantity);
  return [{ name: `${nameOf(top)} against ${nameOf(bottom)}`, passed: test(figure), figure }];
}
