import { ELLIPSE_ASPECT } from "../paper/settings.ts";
import { type Block, paragraph } from "../render/document.ts";
import { fixed, ratio, seconds, span } from "../render/numbers.ts";
import { quotient } from "../summary/ratios.ts";
import { elapsed, type Runs, totalMvs } from "../summary/runs.ts";
import { overPaper } from "../tables/ellipse.ts";
import { atLargestMoments, type Table6Row, table6Rows } from "../tables/table6-rows.ts";
import { CLAIMS } from "./claims/index.ts";
import type { Evidence } from "./evidence.ts";
import { counted, factors, joined, mediansOf, sentences } from "./prose.ts";
import { type Verdict, verdictOf } from "./verdict.ts";

const MOST_NAMED = 4;

/** A paragraph on the user's own matrices, then one on the paper. Each is left out where it has nothing to say. */
export function abstractOf(evidence: Evidence): Block[] {
  const rows = table6Rows(evidence.table6);
  const [own, papers] = [rows.filter(({ paper }) => !paper), rows.filter(({ paper }) => paper)];
  return [
    own.length > 0 ? sentences(comparison(own), otherBaselines(own), fastest(own)) : "",
    sentences(papers.length > 0 && reproduction(papers), tally(evidence)),
  ]
    .filter(Boolean)
    .map(paragraph);
}

function comparison(rows: readonly Table6Row[]): string {
  const titles = [...new Set(rows.map(({ title }) => title))];
  const subject = rows[0].paper
    ? `${titles.length} of the paper's ten matrices`
    : titles.length <= MOST_NAMED
      ? joined(titles)
      : counted(titles.length, "matrix", "matrices");
  const seeds = Math.max(...rows.map(({ cj }) => cj.all.length));
  const speedups = mediansOf(rows.map(({ speedup }) => speedup));
  const listed = span(
    rows.map(({ paper }) => paper?.speedup),
    ratio,
  );
  const failures = (runs: readonly Runs[]): string => {
    const [all, solved] = [runs.flatMap((each) => each.all), runs.flatMap((each) => each.solved)];
    return `${all.length - solved.length} of ${all.length}`;
  };
  return sentences(
    `We ran Jia and Liu's CJ–SS–RR against contour SS–RR on ${subject}, from ${counted(seeds, "start block")} each.`,
    speedups.length > 0 &&
      `CJ–SS–RR took fewer matrix–vector products (MVs) in ${speedups.filter((speedup) => speedup > 1).length} of ` +
        `${rows.length} cases, with speedups of ${factors(speedups)}${listed && `, where the paper has ${listed}`}.`,
    `It stalled or missed a pair in ${failures(rows.map(({ cj }) => cj))} solves, and the baseline in ` +
      `${failures(rows.map(({ contour }) => contour))}.`,
  );
}

function reproduction(rows: readonly Table6Row[]): string {
  const share = (of: (row: Table6Row) => number | undefined): string => span(rows.map(of), fixed(2));
  const cj = share(({ cj, paper }) => quotient(cj.spread(totalMvs)?.median, paper?.cjMvs));
  const circle = share((row) => overPaper(row.contour, row));
  const ellipse = share((row) => overPaper(row.ellipse, row));
  return sentences(
    comparison(rows),
    cj &&
      circle &&
      `Its own MVs are ${cj} of the paper's, and those of the baseline, on the paper's circle, ${circle}.`,
    ellipse && `On an ellipse of aspect ${ELLIPSE_ASPECT} the baseline takes ${ellipse} of the paper's.`,
    otherBaselines(rows),
  );
}

function otherBaselines(rows: readonly Table6Row[]): string {
  const shared = span(mediansOf(rows.map(({ sharedSpeedup }) => sharedSpeedup)), ratio);
  const inTime = span(mediansOf(rows.map(({ timeSpeedup }) => timeSpeedup)), ratio);
  return (
    shared &&
    `Against a baseline that serves all its nodes from one Lanczos run, the speedup is ${shared} in MVs` +
      `${inTime && ` and ${inTime} in time`}.`
  );
}

/** Which of the solvers that were told nothing was the quickest, and which failed. */
function fastest(allRows: readonly Table6Row[]): string {
  const rows = atLargestMoments(allRows);
  const winners = rows.flatMap(({ entrants }) =>
    [...entrants]
      .flatMap(([name, runs]) => mediansOf([runs.spread(elapsed)]).map((time) => ({ name, time })))
      .sort((a, b) => a.time - b.time)
      .slice(0, 1),
  );
  const wins = [...new Set(winners.map(({ name }) => name))].map((name) => {
    const times = winners.filter((winner) => winner.name === name).map(({ time }) => time);
    return `${name} on ${times.length} of ${rows.length} (${span(times, seconds)} s)`;
  });
  const failed = rows.flatMap(({ entrants }) =>
    [...entrants].flatMap(([name, runs]) => (runs.solved.length < runs.all.length ? [`${name} (${runs.status})`] : [])),
  );
  return sentences(
    wins.length > 0 && `Of the solvers given only the matrix and the interval, the fastest was ${joined(wins)}.`,
    failed.length > 0 && `These failed at least once: ${joined([...new Set(failed)])}.`,
  );
}

function tally(evidence: Evidence): string {
  const verdicts = CLAIMS.map(({ check }) => verdictOf(check(evidence)));
  if (verdicts.every((verdict) => verdict === "not tested")) return "";
  const wording: [Verdict, string][] = [
    ["holds", "held"],
    ["partly holds", "partly held"],
    ["does not hold", "did not hold"],
    ["not tested", "went untested"],
  ];
  const parts = wording.flatMap(([verdict, words]) => {
    const count = verdicts.filter((each) => each === verdict).length;
    return count > 0 ? [`${count} ${words}`] : [];
  });
  return `Of ${CLAIMS.length} claims in the paper's theory and tables, ${joined(parts)}.`;
}
