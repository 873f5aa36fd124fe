import type { BoundName } from "../../instruments/subspace-bounds.ts";
import { inPaper } from "../../paper/matrices.ts";
import { fixed, significant } from "../../render/numbers.ts";
import { withinFactor } from "../../summary/ratios.ts";
import { estimateRows } from "../../tables/estimates.ts";
import { gridRows } from "../../tables/section3.ts";
import { boundRows } from "../../tables/section4.ts";
import { ruleRows } from "../../tables/section5.ts";
import type { Evidence } from "../evidence.ts";
import { type Check, type Claim, cellName } from "../verdict.ts";

const ERROR_OVER_BOUND = ["Largest error / bound", significant(2)] as const;

function boundClaim(id: string, statement: string, names: readonly BoundName[], source = "Section 4"): Claim {
  return {
    id,
    source,
    statement,
    rule: "For each known spectrum and M, error ≤ bound at every degree, pair and seed where the bound is defined.",
    figure: ERROR_OVER_BOUND,
    check: ({ section4 }) =>
      boundRows(section4).map((row) => {
        const figure = Math.max(...names.map((name) => row.worst[name]));
        return { name: cellName(row), passed: figure <= 1, figure };
      }),
  };
}

export const THEORY_CLAIMS: readonly Claim[] = [
  {
    id: "pointwise-bounds",
    source: "Section 3",
    statement: "The pointwise bounds hold outside the interval, inside it and at its ends, for any polynomial.",
    rule: "For each interval and degree of p, error ≤ bound at every point and series degree.",
    figure: ERROR_OVER_BOUND,
    check: ({ section3 }) =>
      gridRows(section3).map(({ interval, polynomialDegree, outside, inside, ends }) => {
        const figure = Math.max(outside, inside, ends);
        return { name: `[${interval.join(", ")}], deg p = ${polynomialDegree}`, passed: figure <= 1, figure };
      }),
  },
  boundClaim("eigenvalue-bound", "At the eigenvalues, the series' error is bounded through ‖p‖ alone.", ["series"]),
  boundClaim("subspace-bound", "The best polynomial's ratio bounds an eigenvector's angle to the subspace.", ["angle"]),
  boundClaim("ratio-bound", "μ/ν bounds that ratio, and so the angle.", ["ratio"]),
  {
    id: "count-estimate",
    source: "Section 5.2",
    statement: "The series' trace estimates the number of eigenvalues.",
    rule: "Within a factor 1.1 of the exact count.",
    figure: ["Estimate / count", fixed(2)],
    check: (evidence) =>
      paperRows(evidence).map(({ title, problem, estimate }) => {
        const figure = estimate.median / problem.count;
        return { name: title, passed: withinFactor(figure, 1.1), figure };
      }),
  },
  {
    id: "sufficient-degree",
    source: "Section 5.3",
    statement: "For evenly spread eigenvalues, the sufficient degree gives μ/ν < 1.",
    rule: "For each M on the even spectrum, at the largest wanted eigenvalue.",
    figure: ["μ/ν", significant(2)],
    check: ({ section5 }) =>
      ruleRows(section5).flatMap(({ isEven, ratioAtSufficient: figure = Number.POSITIVE_INFINITY, ...row }): Check[] =>
        isEven ? [{ name: cellName(row), passed: figure < 1, figure }] : [],
      ),
  },
  {
    id: "practical-degree",
    source: "Section 5.3",
    statement: "The far lower practical degree is enough, for D from 1 to 8 and K from 1 to 10.",
    rule: "For each known spectrum and M, Algorithm 2 finds every eigenvalue to 1e-10, at each corner of that range.",
    check: ({ section5 }) =>
      ruleRows(section5).flatMap((row) =>
        row.corners.map(({ D, K, iterations }) => ({
          name: `${cellName(row)}, D = ${D}, K = ${K}`,
          passed: Number.isFinite(iterations.median),
        })),
      ),
  },
];

export const THEORY_QUESTIONS: readonly Claim[] = [
  boundClaim("ritz-bounds", "The bound on the angle carries over to Ritz values and vectors.", ["value", "vector"], ""),
  {
    id: "bound-covers-table6",
    source: "",
    statement: "Section 4's last bound says something at the degrees of Table 6.",
    rule: "For each matrix and M, μ/ν < 1 for the largest wanted eigenvalue.",
    figure: ["Degree needed / used", significant(2)],
    check: (evidence) =>
      paperRows(evidence).flatMap(({ title, degrees }) =>
        degrees.map(({ moments, used, informative = Number.POSITIVE_INFINITY }) => ({
          name: cellName({ title, moments }),
          passed: informative <= used,
          figure: informative / used,
        })),
      ),
  },
];

function paperRows({ estimates }: Evidence): ReturnType<typeof estimateRows> {
  return estimateRows(estimates).filter(({ problem }) => inPaper(problem));
}
