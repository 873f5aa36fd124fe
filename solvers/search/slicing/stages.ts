/** The stages of a sliced solve, for callers that run the slices themselves. */
import { Declined } from "../../numerics/cost.ts";
import { withPencil } from "../../numerics/run.ts";
import type { Settings } from "../../problem/options.ts";
import type { RealPencil } from "../../problem/reduce.ts";
import { isRanking, type RealSelection, resolveRealSelection } from "../../problem/selection.ts";
import type { SolveResult } from "../../problem/types.ts";
import { chooseRoutes } from "../choose.ts";
import { followRoutes, resultIfDeclined } from "../follow.ts";
import { finite, type SlicePlan } from "./plan.ts";

/** The plan that a solve would follow. If a number of eigenvalues is wanted and it holds too few, try the next attempt. */
export function planSlices(
  pencil: RealPencil,
  selection: RealSelection,
  settings: Settings,
  attempt = 0,
): Promise<SlicePlan> {
  const wanted = resolveRealSelection(selection, settings.hertz);
  return withPencil(pencil, settings, async (run) => {
    const plan = await chooseRoutes(run, settings, wanted)
      .then(([route]) => route.cut(attempt))
      .catch((error: unknown) => (error instanceof Declined ? undefined : Promise.reject(error)));
    const interval = finite(isRanking(wanted) ? wanted.domain : wanted);
    return (
      plan ?? { interval, slices: [interval], matvecs: run.operator.matvecs, ...(isRanking(wanted) && { selection }) }
    );
  });
}

/** A slice's result depends on nothing but the pencil, its interval and the settings, wherever and whenever it runs. */
export function solveSlice(pencil: RealPencil, plan: SlicePlan, index: number, shared: Settings): Promise<SolveResult> {
  const settings = { ...shared, endsAtCut: index + 1 < plan.slices.length };
  const wanted = plan.selection ? resolveRealSelection(plan.selection, settings.hertz) : plan.slices[index];
  return withPencil(pencil, settings, (run) =>
    chooseRoutes(run, settings, wanted, plan.route).then(
      (routes) => followRoutes(run, settings, wanted, routes),
      (error: unknown) => resultIfDeclined(run, settings, error),
    ),
  );
}
