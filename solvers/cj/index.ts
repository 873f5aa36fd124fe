import { columnRange } from "../../kernels/block.ts";
import type { Eigensolver, Outcome, Plan, Problem } from "../eigensolver.ts";
import { precisionFor } from "../spectrum/density.ts";
import { type MomentFilter, restartedSsRr } from "../ssrr/restart.ts";
import { startBlock } from "../start-block.ts";
import { type Design, designFilter, momentSeries } from "./design.ts";

/** CJ–SS–RR: block SS–RR with the moments from a damped Chebyshev series, so from products with A alone. */
export const cj: Eigensolver = {
  name: "cj",
  options: ["degree", "moments", "basis", "damping", "degreeRule", "refine", "stallIterations"],
  plan(problem: Problem): Plan {
    const design = designFilter(problem);
    const { moments, blockSize, subspace, degree, seconds } = design;
    return {
      parameters: { moments, blockSize, subspace, degree },
      seconds,
      vectors: 2 * subspace + blockSize + Math.min(blockSize, problem.run.operator.width) * (moments + 2),
      execute: () => execute(problem, design),
    };
  },
};

async function execute(problem: Problem, design: Design): Promise<Outcome> {
  const { run, target } = problem;
  const series = momentSeries(problem, design);
  const start = await startBlock(problem, design.blockSize);
  if (design.kaiserBeta !== undefined) {
    // One pass cannot converge, so the first needs only S₀, and the second removes single precision's noise.
    const lowest = { map: series.map, coefficients: columnRange(series.coefficients, 0, 1) };
    await run.operator.filter(lowest, start, start, precisionFor(target.spectrum, target.window));
    await run.algebra.projectOut(problem.locked, start);
  }
  const filter: MomentFilter = {
    moments: design.moments,
    refines: problem.settings.refine ?? problem.settings.adaptive,
    apply: (v, s) => run.operator.filter(series, v, s).then(() => undefined),
  };
  return restartedSsRr(problem, filter, start);
}
