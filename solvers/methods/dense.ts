import { columnList, columnRange } from "../../kernels/block.ts";
import { symmetricEigen } from "../../kernels/dense/symmetric-eigen.ts";
import { costModel } from "../numerics/cost.ts";
import { measurePairs } from "../numerics/ritz/rayleigh-ritz.ts";
import type { Eigensolver, Plan, Round, RoundResult } from "./eigensolver.ts";

/** Diagonalises A: for problems so small, or so full of wanted eigenvalues, that no subspace is worth building. */
export const dense: Eigensolver = {
  name: "dense",
  options: [],
  plan(round: Round): Plan {
    const { size } = round.run.operator;
    const seconds = costModel(round.run).eigen(size);
    return { parameters: { subspace: size }, seconds, vectors: 2 * size, execute: () => execute(round) };
  },
};

async function execute({ run, window }: Round): Promise<RoundResult> {
  const { algebra, operator } = run;
  const [matrix, vectors] = [0, 1].map(() => algebra.allocate(operator.size, operator.size));
  for (const [j, vector] of columnList(vectors).entries()) {
    vector[j] = 1;
    await algebra.pause();
  }
  await operator.multiply(vectors, matrix);
  const { values } = await symmetricEigen(algebra, matrix, vectors);
  // The Rayleigh quotients are the more accurate, so they decide for the values near an end.
  const isNear = (value: number): boolean => window.distance(value) <= 1e-12 * window.spectrum.norm;
  const first = Math.max(0, values.findIndex(isNear));
  const near = columnRange(vectors, first, values.findLastIndex(isNear) + 1);
  const image = columnRange(matrix, 0, near.columns);
  await operator.multiply(near, image);
  const pairs = measurePairs(run, near, image);
  algebra.release(matrix);
  return { pairs, converged: true };
}
