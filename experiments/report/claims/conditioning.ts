import type { Conditioning } from "../../instruments/conditioning.ts";
import { fixed } from "../../render/numbers.ts";
import { withinFactor } from "../../summary/ratios.ts";
import { BASES, type ConditioningRow, conditioningRows } from "../../tables/conditioning.ts";
import type { Results } from "../../types.ts";
import { type Check, type Claim, cellName } from "../verdict.ts";

/** Beyond this, rounding errors in S decide a condition number. */
const MEANINGFUL_CONDITION = 1e14;

export const CONDITIONING_CLAIMS: readonly Claim[] = [
  {
    id: "condition-numbers",
    source: "Table 3",
    statement: "The condition numbers are as listed.",
    rule: "Within a factor 2, with both figures capped at 1e14, above which rounding decides them.",
    figure: ["Measured / paper", fixed(2)],
    check: ({ table3 }) =>
      paperRows(table3).flatMap((row) =>
        BASES.flatMap((basis) => {
          const { condition, paper } = row[basis];
          if (!condition || !paper) return [];
          const figure =
            Math.min(condition.median, MEANINGFUL_CONDITION) / Math.min(paper.condition, MEANINGFUL_CONDITION);
          return [{ name: `${cellName(row)}, ${basis}`, passed: withinFactor(figure, 2), figure }];
        }),
      ),
  },
  {
    id: "chebyshev-best",
    source: "Table 3",
    statement: "Scaling the monomials helps, and the Chebyshev basis helps more.",
    rule: "For each matrix and M, the condition falls from monomial to scaled to Chebyshev.",
    check: ({ table3 }) =>
      checkRows(table3, ({ monomial, scaled, chebyshev }) => {
        if (!monomial.condition || !scaled.condition || !chebyshev.condition) return undefined;
        const middle = scaled.condition.median;
        return monomial.condition.median > middle && middle > chebyshev.condition.median;
      }),
  },
  {
    id: "monomial-ranks",
    source: "Table 4",
    statement: "The ranks in the monomial basis are as listed.",
    rule: "Within a factor 1.1, under the stated 2-norm.",
    figure: ["Measured / paper", fixed(2)],
    check: ({ table4 }) => checkMonomialRanks(table4, "rank"),
  },
  {
    id: "full-rank",
    source: "Table 4",
    statement: "Both scaled bases keep the whole subspace.",
    rule: "Their rank is Mℓ for each matrix, M and seed.",
    check: ({ table4 }) =>
      checkRows(
        table4,
        ({ scaled, chebyshev, columns }) =>
          scaled.rank && chebyshev.rank && scaled.rank.min === columns && chebyshev.rank.min === columns,
      ),
  },
  {
    id: "monomials-lose-rank",
    source: "Table 4",
    statement: "Monomials lose rank at M = 8, and keep too little for the eigenpairs at M = 16.",
    rule: "Their rank is below Mℓ at M = 8, and below the count at M = 16.",
    check: ({ table4 }) =>
      checkRows(table4, ({ monomial: { rank }, moments, columns, problem }) =>
        rank && moments >= 8 ? rank.median < (moments === 8 ? columns : problem.count) : undefined,
      ),
  },
];

export const FROBENIUS_QUESTION: Claim = {
  id: "frobenius-ranks",
  source: "",
  statement: "The ranks in the monomial basis are as listed if the tolerance takes the Frobenius norm.",
  rule: "Within a factor 1.1.",
  figure: ["Measured / paper", fixed(2)],
  check: ({ table4 }) => checkMonomialRanks(table4, "frobeniusRank"),
};

function checkMonomialRanks(results: Results<Conditioning>, kind: "rank" | "frobeniusRank"): Check[] {
  return paperRows(results).flatMap((row) => {
    const { [kind]: rank, paper } = row.monomial;
    if (!rank || !paper) return [];
    const figure = rank.median / paper.rank;
    return [{ name: cellName(row), passed: withinFactor(figure, 1.1), figure }];
  });
}

function paperRows(results: Results<Conditioning>): ConditioningRow[] {
  return conditioningRows(results).filter(({ chebyshev }) => chebyshev.paper);
}

/** `test` returns undefined for a row that it has nothing to say about. */
function checkRows(results: Results<Conditioning>, test: (row: ConditioningRow) => boolean | undefined): Check[] {
  return paperRows(results).flatMap((row) => {
    const passed = test(row);
    return passed === undefined ? [] : [{ name: cellName(row), passed }];
  });
}
