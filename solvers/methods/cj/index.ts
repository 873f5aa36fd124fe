/**
 * CJ–SS–RR: block SS–RR with the moments from a damped Chebyshev series, so from products with A alone.
 *
 * Let h be 1 on the interval and 0 outside, and F_d(p) the damped Chebyshev series of p·h to degree d. From a block V:
 *
 * 1. One Chebyshev recurrence gives all the moments Sₖ = F_d(pₖ)(A)·V, for k < M.
 * 2. Rayleigh–Ritz on the span of S = (S₀, …, S_{M−1}) gives the pairs.
 * 3. Unless those in the interval have converged, V becomes S₀, and it starts again.
 *
 * S must have at least as many columns as the filter lets eigenvectors through, and V as many as any eigenvalue has
 * copies. `design.ts` sizes both, and a round that falls short is followed by a larger one.
 *
 * Z. Jia and T. Liu, A Chebyshev–Jackson series based block SS–RR algorithm for computing partial eigenpairs of real
 * symmetric matrices, Algorithms 1 and 2.
 */
import { columnRange } from "../../../kernels/block.ts";
import { precisionFor } from "../../numerics/spectrum/density.ts";
import { filtered } from "../filtered/index.ts";
import type { Round, RoundPlan, RoundResult } from "../filtered/round.ts";
import { type MomentFilter, restartedSsRr } from "../filtered/ssrr/restart.ts";
import { startBlock } from "../filtered/start-block.ts";
import type { Method } from "../method.ts";
import { type Design, designFilter, momentSeries } from "./design.ts";

export const cj: Method = filtered({
  name: "cj",
  options: ["degree", "moments", "basis", "damping", "degreeRule", "refine", "stallIterations"],
  planRound(round: Round): RoundPlan {
    const design = designFilter(round);
    const { moments, blockSize, subspace, degree, seconds } = design;
    return {
      parameters: { moments, blockSize, subspace, degree },
      seconds,
      vectors: 2 * subspace + blockSize + Math.min(blockSize, round.context.operator.width) * (moments + 2),
      execute: () => execute(round, design),
    };
  },
});

async function execute(round: Round, design: Design): Promise<RoundResult> {
  const { context, window } = round;
  const series = momentSeries(round, design);
  const start = await startBlock(round, design.blockSize);
  if (design.kaiserBeta !== undefined) {
    // One pass cannot converge, so the first needs only S₀, and the second removes single precision's noise.
    const lowest = { map: series.map, coefficients: columnRange(series.coefficients, 0, 1) };
    await context.operator.filter(lowest, start, start, precisionFor(window.spectrum, window.ends));
    await context.algebra.projectOut(round.locked, start);
  }
  const filter: MomentFilter = {
    moments: design.moments,
    refines: round.settings.refine ?? !round.isFixed,
    apply: (v, s) => context.operator.filter(series, v, s).then(() => undefined),
  };
  return restartedSsRr(round, filter, start);
}
