/**
 * Block SS–RR with the moments from a contour integral: the paper's baseline.
 *
 * 1. The trapezoidal rule on a circle or an ellipse around the interval gives Sₖ = Σⱼ wⱼ·pₖ(zⱼ)·(zⱼI − A)⁻¹V, for k < M.
 *    One real Lanczos recurrence for each column of V serves the MINRES solves at all the nodes zⱼ.
 * 2. Rayleigh–Ritz on the span of S and the restart from S₀ are those of CJ–SS–RR.
 *
 * A is real, so only the nodes in the upper half plane are solved for. The solves must be more accurate than the pairs.
 *
 * T. Ikegami and T. Sakurai, Contour integral eigensolver for non-Hermitian systems: a Rayleigh–Ritz-type approach,
 * Taiwanese J. Math. 14 (2010), 825–837.
 */
import { costModel } from "../../numerics/cost.ts";
import { DEFAULTS } from "../../problem/defaults.ts";
import { filtered } from "../filtered/index.ts";
import type { Round, RoundPlan } from "../filtered/round.ts";
import { restartedSsRr } from "../filtered/ssrr/restart.ts";
import { paperSubspace, shapeRule } from "../filtered/ssrr/shape.ts";
import { startBlock } from "../filtered/start-block.ts";
import type { Method } from "../method.ts";
import { contourFilter, expectedSteps } from "./filter.ts";
import { minresSlots } from "./minres.ts";

export const contour: Method = filtered({
  name: "contour",
  options: ["moments", "basis", "nodes", "nodePlacement", "aspect", "refine", "stallIterations"],
  planRound(round: Round): RoundPlan {
    const { context, settings, window } = round;
    const nodes = settings.nodes ?? DEFAULTS.nodes;
    const shape = shapeRule(round)(Math.min(4, nodes / 2), () => paperSubspace(window, 0.3));
    const steps = Math.min(expectedSteps(round, nodes), 2 * context.operator.size);
    return {
      parameters: { ...shape, nodes },
      seconds: 3 * shape.blockSize * steps * costModel(context).step(nodes),
      vectors: 2 * shape.subspace + shape.blockSize + (context.operator.width / 2) * minresSlots(nodes / 2 + 1),
      execute: async () =>
        restartedSsRr(round, contourFilter(round, nodes, shape.moments), await startBlock(round, shape.blockSize)),
    };
  },
});
