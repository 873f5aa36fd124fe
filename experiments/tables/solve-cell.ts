import type { SolveOptions } from "../../solvers/problem/options.ts";
import type { SolveSettings } from "../instruments/timed-solve.ts";
import { constantDegree, QUADRATURE_NODES } from "../paper/settings.ts";
import type { Cell, Entrant, Labels, Problem } from "../types.ts";

/** A solve at the paper's settings, from the start block that all such solves of its width share. */
export function paperCell(
  problem: Problem,
  labels: Labels,
  options: SolveOptions,
  samples: number,
): Cell<SolveSettings> {
  return {
    problem,
    labels,
    settings: { options, sharedStart: true, samples },
    cost: Math.max(1, samples) * costOf(problem, options),
  };
}

export function entrantCell(
  problem: Problem,
  { name, options, module }: Entrant,
  samples: number,
): Cell<SolveSettings> {
  const cost = Math.max(1, samples) * costOf(problem, { blockSize: problem.count / 16 });
  const outside = module && { digest: module.digest, norm: Math.max(-problem.spectrum[0], problem.spectrum[1]) };
  const settings = { options, sharedStart: false, samples, outside };
  return { problem, labels: { entrant: name }, settings, module: module?.path, cost };
}

/** For the estimate of the time remaining. MINRES takes about twice the constant degree, and updates every node. */
function costOf(problem: Problem, { method, blockSize = 1, moments = 1, degree }: SolveOptions): number {
  const { size, nonzeros } = problem;
  if (method === "contour") return 2 * constantDegree(problem) * blockSize * (nonzeros + 4 * QUADRATURE_NODES * size);
  return (degree ?? constantDegree(problem)) * blockSize * (nonzeros + (moments + 4) * size);
}
