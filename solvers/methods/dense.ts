import { columnList, columnRange } from "../../kernels/block.ts";
import { symmetricEigen } from "../../kernels/dense/symmetric-eigen.ts";
import { costModel } from "../numerics/cost.ts";
import { errorBounds, fromStandardForm } from "../numerics/eigenpairs.ts";
import { measurePairs } from "../numerics/ritz/rayleigh-ritz.ts";
import { isRanking, nearestRange } from "../problem/selection.ts";
import type { Interval } from "../problem/types.ts";
import type { DirectMethod, Plan, Request, Solution } from "./eigensolver.ts";

/** The Rayleigh quotients are the more accurate, so they decide for the values this near an end, beside ‖A‖. */
const NEAR = 1e-12;

/** Diagonalises A: for problems so small, or so full of wanted eigenvalues, that no subspace is worth building. */
export const dense: DirectMethod = {
  name: "dense",
  options: [],
  plan(request: Request): Plan<Solution> {
    const { size } = request.run.operator;
    const seconds = costModel(request.run).eigen(size);
    return { parameters: { subspace: size }, seconds, vectors: 2 * size, execute: () => execute(request) };
  },
};

async function execute({ run, wanted }: Request): Promise<Solution> {
  const { algebra, operator } = run;
  await run.pencil.glance();
  run.report({ stage: "solve" });
  const [matrix, vectors] = [0, 1].map(() => algebra.allocate(operator.size, operator.size));
  for (const [j, vector] of columnList(vectors).entries()) {
    vector[j] = 1;
    await algebra.pause();
  }
  await operator.multiply(vectors, matrix);
  const values = Array.from((await symmetricEigen(algebra, matrix, vectors)).values);
  const norm = Math.max(-values[0], values[values.length - 1]);

  const [a, b] = isRanking(wanted) ? nearestRange(wanted, values).map((cut, end) => values[cut - end]) : wanted;
  const first = values.filter((value) => value < a - NEAR * norm).length;
  const last = values.filter((value) => value <= b + NEAR * norm).length;
  const near = columnRange(vectors, first, last);
  const image = columnRange(matrix, 0, near.columns);
  await operator.multiply(near, image);
  const pairs = await fromStandardForm(run, [measurePairs(run, near, image)], () => true, norm || 1);
  algebra.release(matrix);

  const complete: Interval = [
    (values[first - 1] ?? Number.NEGATIVE_INFINITY) + (NEAR / 10) * norm,
    (values[last] ?? Number.POSITIVE_INFINITY) - (NEAR / 10) * norm,
  ];
  return {
    ...{ status: "converged", completeness: "passed", checkedBy: "dense" },
    ...{ method: dense.name, parameters: { subspace: operator.size }, pairs, norm },
    errorBounds: errorBounds(pairs, complete),
    clearance: Math.min(-complete[0], complete[1]),
  };
}
