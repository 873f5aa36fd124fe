import { type Block, grouped, nameColumn, paragraph, table } from "../../../experiments/render/document.ts";
import { fixed, plain, products, ratio, scientific } from "../../../experiments/render/numbers.ts";
import { geometricMean, quotient } from "../../../experiments/summary/ratios.ts";
import { TOLERANCE } from "../harness/arena.ts";
import { matrixBytes, megabytes } from "../harness/memory.ts";
import type { Findings, Target } from "../harness/publish.ts";
import { csvRow, fastest, faultList, type Run, rightAnswer, secondsOf, timeEntry } from "../harness/run.ts";
import type { Contest } from "./contest.ts";

/** In the order of a contest's first runs. A run of the default method on one thread may follow. */
export const METHODS = ["auto", "cj"] as const;

const MEMORY_BUDGET = { vectors: 6, matrices: 3, bytes: 150e6 };

export function findingsOf(contests: readonly Contest[], absent: readonly string[]): Findings {
  const all = contests.map(({ problem, ours, peers }) => ({ problem, runs: [...ours, ...peers] }));
  return {
    id: "solve",
    title: "Solve times against SciPy and SLEPc",
    blocks: [
      paragraph(
        `Solve only, at tolerance ${TOLERANCE}, each run in a fresh process. Our times include the bounds, the count ` +
          "and the completeness check. SciPy runs eigsh in shift-invert mode and is told the count; SLEPc slices the " +
          "spectrum with MUMPS. Each figure is the fastest of a solver's runs: repeats for ours, and different " +
          "settings for a peer. A peer is stopped once it is far behind the other. Our residuals must meet the " +
          "tolerance; a peer is allowed larger ones, since light pivoting makes it faster.",
      ),
      timeTable(contests),
      ...faultList(all),
      ...(absent.length > 0 ? [paragraph(`Not run, for want of the matrix: ${absent.join(", ")}.`)] : []),
      detailTable(contests),
    ],
    targets: targetsOf(contests),
    rows: contests.flatMap((contest) => [
      ...contest.ours.map((run) => ({
        ...csvRow(contest.problem, run),
        speedup: speedup(contest, run),
        memory_over_budget: memoryShare(contest, run),
      })),
      ...contest.peers.map((run) => csvRow(contest.problem, run)),
    ]),
  };
}

/** Against the faster peer. */
function speedup({ peers }: Contest, run: Run): number | undefined {
  return peers.length > 0 ? quotient(secondsOf(fastest(peers)), secondsOf(run)) : undefined;
}

function memoryShare({ problem: { matrix } }: Contest, run: Run): number | undefined {
  const answer = rightAnswer(run);
  if (!answer) return undefined;
  const vectorBytes = 8 * matrix.size * answer.eigenvalues.length;
  const { vectors, matrices, bytes } = MEMORY_BUDGET;
  return answer.peakBytes / (vectors * vectorBytes + matrices * matrixBytes(matrix) + bytes);
}

function targetsOf(contests: readonly Contest[]): Target[] {
  // A figure over all matrices is given only when every one of them has its part.
  const over = (
    figure: (contest: Contest) => number | undefined,
    sum: (all: number[]) => number,
  ): number | undefined => {
    const figures = contests.flatMap((contest) => figure(contest) ?? []);
    return figures.length === contests.length ? sum(figures) : undefined;
  };
  const speedupOf = (method: number) => (contest: Contest) => speedup(contest, contest.ours[method]);
  const threaded = contests.find(({ ours }) => ours.length > METHODS.length);
  const [several, one] = [threaded?.ours[0], threaded?.ours.at(-1)];
  return [
    { name: "auto: speedup, geometric mean", measured: over(speedupOf(0), geometricMean), side: "at least", bound: 6 },
    {
      name: "auto: least speedup",
      measured: over(speedupOf(0), (all) => Math.min(...all)),
      side: "at least",
      bound: 1,
    },
    { name: "cj: speedup, geometric mean", measured: over(speedupOf(1), geometricMean), side: "at least", bound: 2.5 },
    {
      name: `auto: speed on ${several?.threads ?? 2} threads over one${threaded ? `, ${threaded.problem.name}` : ""}`,
      measured: quotient(secondsOf(one), secondsOf(several)),
      side: "at least",
      bound: 1.7,
    },
    ...METHODS.map(
      (method, index): Target => ({
        name: `${method}: largest peak memory over its budget`,
        measured: over(
          (contest) => memoryShare(contest, contest.ours[index]),
          (all) => Math.max(...all),
        ),
        side: "at most",
        bound: 1,
      }),
    ),
  ];
}

function timeTable(contests: readonly Contest[]): Block {
  const peerNames = contests[0].peers.map(({ solver }) => solver);
  return table(
    "Seconds, and speedups against the faster peer.",
    [
      nameColumn("matrix"),
      { title: "n" },
      { title: "count" },
      ...grouped("seconds", ...METHODS, ...peerNames),
      ...grouped("speedup", ...METHODS),
    ],
    contests.map((contest) => {
      const { problem, peers } = contest;
      const ours = contest.ours.slice(0, METHODS.length);
      return [
        problem.name,
        plain(problem.matrix.size),
        plain(problem.count ?? rightAnswer(fastest(ours))?.eigenvalues.length),
        ...[...ours, ...peers].map(timeEntry),
        ...ours.map((run) => ratio(speedup(contest, run))),
      ];
    }),
  );
}

function detailTable(contests: readonly Contest[]): Block {
  const { vectors, matrices, bytes } = MEMORY_BUDGET;
  return table(
    `Every solver's run. The memory budget is ${vectors} times the eigenvectors, ${matrices} times the matrix and ` +
      `${megabytes(bytes)} MB. The residual ‖Ax − λx‖/‖A‖ and the loss of orthogonality are recomputed outside the solver.`,
    [
      ...["matrix", "solver", "setup"].map(nameColumn),
      ...["threads", "seconds", "products", "peak MB", "of budget", "residual", "XᵀX − I"].map((title) => ({ title })),
    ],
    contests.flatMap((contest) =>
      [...contest.ours, ...contest.peers].map((run) => [
        contest.problem.name,
        run.solver,
        run.answer?.method ?? run.setup,
        plain(run.threads),
        timeEntry(run),
        products(run.answer?.matvecs),
        megabytes(run.answer?.peakBytes),
        contest.ours.includes(run) ? fixed(2)(memoryShare(contest, run)) : "",
        scientific(2)(run.residual),
        scientific(2)(run.orthogonality),
      ]),
    ),
  );
}
