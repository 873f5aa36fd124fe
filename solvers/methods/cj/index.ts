import { columnRange } from "../../../kernels/block.ts";
import { precisionFor } from "../../numerics/spectrum/density.ts";
import type { FilterMethod, Plan, Round, RoundResult } from "../eigensolver.ts";
import { type MomentFilter, restartedSsRr } from "../ssrr/restart.ts";
import { startBlock } from "../start-block.ts";
import { type Design, designFilter, momentSeries } from "./design.ts";

/** CJ–SS–RR: block SS–RR with the moments from a damped Chebyshev series, so from products with A alone. */
export const cj: FilterMethod = {
  name: "cj",
  options: ["degree", "moments", "basis", "damping", "degreeRule", "refine", "stallIterations"],
  plan(round: Round): Plan<RoundResult> {
    const design = designFilter(round);
    const { moments, blockSize, subspace, degree, seconds } = design;
    return {
      parameters: { moments, blockSize, subspace, degree },
      seconds,
      vectors: 2 * subspace + blockSize + Math.min(blockSize, round.run.operator.width) * (moments + 2),
      execute: () => execute(round, design),
    };
  },
};

async function execute(round: Round, design: Design): Promise<RoundResult> {
  const { run, window } = round;
  const series = momentSeries(round, design);
  const start = await startBlock(round, design.blockSize);
  if (design.kaiserBeta !== undefined) {
    // One pass cannot converge, so the first needs only S₀, and the second removes single precision's noise.
    const lowest = { map: series.map, coefficients: columnRange(series.coefficients, 0, 1) };
    await run.operator.filter(lowest, start, start, precisionFor(window.spectrum, window.ends));
    await run.algebra.projectOut(round.locked, start);
  }
  const filter: MomentFilter = {
    moments: design.moments,
    refines: round.settings.refine ?? round.settings.adaptive,
    apply: (v, s) => run.operator.filter(series, v, s).then(() => undefined),
  };
  return restartedSsRr(round, filter, start);
}
