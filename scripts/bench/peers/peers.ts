/** The solvers that ours is compared with, and the settings to try them with, the most promising first. */
import type { Entrant } from "../harness/arena.ts";
import type { Problem } from "../harness/problem.ts";
import { driver, type Python } from "./python.ts";

type Setup = readonly [name: string, request: object, isEssential?: boolean];

const ORDERINGS: Setup[] = [
  ["QAMD", { ordering: 6 }],
  ["PORD", { ordering: 4 }],
];
const SUPERLU: Setup[] = [
  [
    "symmetric mode",
    { settings: { permc_spec: "MMD_AT_PLUS_A", diag_pivot_thresh: 0.001, options: { SymmetricMode: true } } },
  ],
  ["COLAMD", { settings: { permc_spec: "COLAMD" } }],
];
/** Factors with little pivoting leave residuals above the tolerance asked for. The peers keep the speed that buys. */
const PEER_RESIDUAL = 1e-8;

function entrants(
  python: Python,
  name: string,
  script: string,
  setups: readonly Setup[],
  threadCounts: readonly number[],
): Entrant[] {
  return [...new Set(threadCounts)].flatMap((threads) =>
    setups.map(([setup, request, isEssential]) => ({
      name,
      setup,
      threads,
      request,
      isEssential: isEssential && threads === threadCounts[0],
      command: driver(python, script, threads),
      residualLimit: PEER_RESIDUAL,
    })),
  );
}

/** Debian's SLEPc is built for real numbers. */
const suitsSlepc = ({ matrix, columns }: Problem, python: Python): boolean =>
  Boolean(python.slepc) && !matrix.imaginary && !columns;

/** One list of entrants for each peer. SLEPc starts with the ordering that made MUMPS the quickest. */
export function peersFor(problem: Problem, python: Python, threads: number, quickest?: string): Entrant[][] {
  const orderings = ORDERINGS.toSorted(([a], [b]) => Number(b === quickest) - Number(a === quickest));
  // The lowest values may also be found from a shift below them. A bad place or a bad ordering can take all the
  // time for trials, so a change of either is essential.
  const places = "lowest" in problem.selection || problem.mass ? [0.5, 0] : [0.5];
  const placed = (setups: readonly Setup[]): Setup[] =>
    setups.flatMap(([name, request], i) =>
      places.map(
        (place, j): Setup => [`${name}, shift at ${place}`, { ...request, place }, places.length > 1 && i * j === 0],
      ),
    );
  const scipy = entrants(python, "SciPy", "run_scipy", problem.columns ? [["svds", {}]] : placed(SUPERLU), [
    threads,
    1,
  ]);
  if (!suitsSlepc(problem, python)) return [scipy];
  const slepc = (name: string, setups: readonly Setup[]): Entrant[] =>
    entrants(python, name, "run_slepc", setups, [threads, 1]);
  return [slepc("SLEPc, target", placed(orderings)), scipy, slepc("SLEPc, slicing", orderings)];
}

export function factorisers(problem: Problem, python: Python): Entrant[] {
  return suitsSlepc(problem, python) ? entrants(python, "MUMPS", "run_slepc", ORDERINGS, [1]) : [];
}
