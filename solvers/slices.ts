import { withRun } from "./numerics/run.ts";
import type { MatrixInput } from "./problem/input/index.ts";
import { checkInterval, resolveSettings } from "./problem/options.ts";
import type { Interval, SolveOptions, SolveResult } from "./problem/types.ts";
import { cutInterval, type SlicePlan, wholePlan } from "./search/slicing/plan.ts";
import { afterSurvey, solveWhole } from "./search/solve-interval.ts";

/** The plan that `solve` would follow, for callers that run the slices themselves. */
export async function planSlices(
  matrix: MatrixInput,
  interval: Interval,
  options: SolveOptions = {},
): Promise<SlicePlan> {
  checkInterval(interval);
  const settings = resolveSettings(options);
  return withRun(matrix, settings, async (run) => {
    const plan = await afterSurvey(run, interval, settings, async ({ window }) =>
      window ? cutInterval(run, window, interval, settings) : wholePlan(interval, run.operator.matvecs),
    );
    return "interval" in plan ? plan : wholePlan(interval, run.operator.matvecs);
  });
}

/** A slice's result depends on nothing but the matrix, its interval and the options, wherever and whenever it runs. */
export async function solveSlice(
  matrix: MatrixInput,
  plan: SlicePlan,
  index: number,
  options: SolveOptions = {},
): Promise<SolveResult> {
  const settings = resolveSettings(options);
  const interval = plan.slices[index];
  return withRun(matrix, settings, (run) =>
    afterSurvey(run, interval, settings, (surveyed) => solveWhole(run, interval, settings, surveyed)),
  );
}
