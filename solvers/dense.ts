import { columnList, columnRange } from "../kernels/block.ts";
import { symmetricEigen } from "../kernels/dense/symmetric-eigen.ts";
import { costModel } from "./cost.ts";
import type { Eigensolver, Outcome, Plan, Problem } from "./eigensolver.ts";
import { measurePairs } from "./ritz/rayleigh-ritz.ts";

/** Diagonalises A: for problems so small, or so full of wanted eigenvalues, that no subspace is worth building. */
export const dense: Eigensolver = {
  name: "dense",
  options: [],
  plan(problem: Problem): Plan {
    const { size } = problem.run.operator;
    const seconds = costModel(problem.run).eigen(size);
    return { parameters: { subspace: size }, seconds, vectors: 2 * size, execute: () => execute(problem) };
  },
};

async function execute({ run, target }: Problem): Promise<Outcome> {
  const { algebra, operator } = run;
  const [matrix, vectors] = [0, 1].map(() => algebra.allocate(operator.size, operator.size));
  for (const [j, vector] of columnList(vectors).entries()) {
    vector[j] = 1;
    await algebra.pause();
  }
  await operator.multiply(vectors, matrix);
  const { values } = await symmetricEigen(algebra, matrix, vectors);
  // The Rayleigh quotients are the more accurate, so they decide for the values near an end.
  const isNear = (value: number): boolean => target.distance(value) <= 1e-12 * target.spectrum.norm;
  const first = Math.max(0, values.findIndex(isNear));
  const near = columnRange(vectors, first, values.findLastIndex(isNear) + 1);
  const image = columnRange(matrix, 0, near.columns);
  await operator.multiply(near, image);
  const pairs = measurePairs(run, near, image);
  algebra.release(matrix);
  return { pairs, converged: true };
}
