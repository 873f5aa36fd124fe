/** The stages of a sliced solve, for callers that run the slices themselves. */
import { Declined } from "./numerics/cost.ts";
import { withRun } from "./numerics/run.ts";
import type { MatrixInput } from "./problem/input/index.ts";
import { resolveSettings } from "./problem/options.ts";
import { isRanking, resolveSelection, WHOLE_LINE } from "./problem/selection.ts";
import type { Selection, SolveOptions, SolveResult } from "./problem/types.ts";
import { chooseRoutes } from "./search/choose.ts";
import { followRoutes, resultIfDeclined } from "./search/follow.ts";
import { finite, type SlicePlan } from "./search/slicing/plan.ts";

/** The plan that `solve` would follow. If a number of eigenvalues is wanted and it holds too few, try the next attempt. */
export async function planSlices(
  matrix: MatrixInput,
  selection: Selection,
  options: SolveOptions = {},
  attempt = 0,
): Promise<SlicePlan> {
  const wanted = resolveSelection(selection, options.hertz);
  const settings = resolveSettings(options);
  return withRun(matrix, settings, async (run) => {
    const plan = await chooseRoutes(run, settings, wanted)
      .then(([route]) => route.cut(attempt))
      .catch((error: unknown) => (error instanceof Declined ? undefined : Promise.reject(error)));
    const interval = finite(isRanking(wanted) ? WHOLE_LINE : wanted);
    return (
      plan ?? { interval, slices: [interval], matvecs: run.operator.matvecs, ...(isRanking(wanted) && { selection }) }
    );
  });
}

/** A slice's result depends on nothing but the matrix, its interval and the options, wherever and whenever it runs. */
export async function solveSlice(
  matrix: MatrixInput,
  plan: SlicePlan,
  index: number,
  options: SolveOptions = {},
): Promise<SolveResult> {
  const wanted = plan.selection ? resolveSelection(plan.selection, options.hertz) : plan.slices[index];
  const settings = resolveSettings(options);
  return withRun(matrix, settings, (run) =>
    chooseRoutes(run, settings, wanted, plan.route).then(
      (routes) => followRoutes(run, settings, wanted, routes),
      (error: unknown) => resultIfDeclined(run, settings, error),
    ),
  );
}
