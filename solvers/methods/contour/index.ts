import { costModel } from "../../numerics/cost.ts";
import { DEFAULTS } from "../../problem/defaults.ts";
import type { FilterMethod, Plan, Round, RoundResult } from "../eigensolver.ts";
import { restartedSsRr } from "../ssrr/restart.ts";
import { paperSubspace, shapeRule } from "../ssrr/shape.ts";
import { startBlock } from "../start-block.ts";
import { contourFilter, expectedSteps } from "./filter.ts";
import { minresSlots } from "./minres.ts";

/** Block SS–RR with the moments from the trapezoidal rule on a circle or an ellipse: the paper's baseline. */
export const contour: FilterMethod = {
  name: "contour",
  options: ["moments", "basis", "nodes", "nodePlacement", "aspect", "refine", "stallIterations"],
  plan(round: Round): Plan<RoundResult> {
    const { run, settings, window } = round;
    const nodes = settings.nodes ?? DEFAULTS.nodes;
    const shape = shapeRule(round)(Math.min(4, nodes / 2), () => paperSubspace(window, 0.3));
    const steps = Math.min(expectedSteps(round, nodes), 2 * run.operator.size);
    return {
      parameters: { ...shape, nodes },
      seconds: 3 * shape.blockSize * steps * costModel(run).step(nodes),
      vectors: 2 * shape.subspace + shape.blockSize + (run.operator.width / 2) * minresSlots(nodes / 2 + 1),
      execute: async () =>
        restartedSsRr(round, contourFilter(round, nodes, shape.moments), await startBlock(round, shape.blockSize)),
    };
  },
};
