import { requireMemory } from "../../matrix/memory.ts";
import { type Run, withPencil } from "../numerics/run.ts";
import type { Settings } from "../problem/options.ts";
import type { RealPencil } from "../problem/reduce.ts";
import { type RealSelection, resolveRealSelection, type Wanted } from "../problem/selection.ts";
import type { Progress, SolveResult } from "../problem/types.ts";
import { chooseRoutes } from "./choose.ts";
import { followRoutes, resultIfDeclined } from "./follow.ts";
import type { Route } from "./route.ts";
import { keepWanted, mergeSlices } from "./slicing/merge.ts";
import type { SlicePlan } from "./slicing/plan.ts";
import { solveSlice } from "./slicing/stages.ts";

/** What a reduction leaves to be solved. */
export interface RealProblem {
  readonly pencil: RealPencil;
  readonly selection: RealSelection;
  readonly settings: Settings;
}

/** Surveys the problem, chooses a route, solves each slice or the whole, and certifies the result. */
export function solvePencil({ pencil, selection, settings }: RealProblem): Promise<SolveResult> {
  const wanted = resolveRealSelection(selection, settings.hertz);
  return withPencil(pencil, settings, async (run) => {
    try {
      const routes = await chooseRoutes(run, settings, wanted);
      const sliced = await solveInSlices(run, pencil, settings, wanted, routes[0]);
      return sliced ?? (await followRoutes(run, settings, wanted, routes));
    } catch (error) {
      return resultIfDeclined(run, settings, error);
    }
  });
}

/** Undefined if the route takes it in one piece. */
async function solveInSlices(
  run: Run,
  pencil: RealPencil,
  settings: Settings,
  wanted: Wanted,
  route: Route,
): Promise<SolveResult | undefined> {
  const advice = "Narrow the interval, or keep the slices on disk (cjss solve --checkpoint).";
  requireMemory(8 * run.pencil.size * route.count, `Holding about ${Math.round(route.count)} eigenvectors`, advice);
  for (let attempt = 0; ; attempt++) {
    const plan = await route.cut(attempt);
    if (!plan) return undefined;
    const results = await solveEach(pencil, plan, route, { ...settings, onWarning: run.warn });
    const merged = keepWanted(mergeSlices(plan, results), wanted);
    if (!merged) continue;
    for (const warning of merged.summary.warnings) run.warn(warning);
    return {
      ...merged.summary,
      warnings: run.warnings,
      eigenvectors: results.flatMap(({ eigenvectors }, i) => eigenvectors.slice(...merged.kept[i])),
    };
  }
}

async function solveEach(
  pencil: RealPencil,
  plan: SlicePlan,
  route: Route,
  settings: Settings,
): Promise<SolveResult[]> {
  const results: SolveResult[] = [];
  for (const index of plan.slices.keys()) {
    const matvecsBefore = results.reduce((sum, { matvecs }) => sum + matvecs, plan.matvecs);
    const convergedBefore = results.reduce((sum, { eigenvalues }) => sum + eigenvalues.length, 0);
    const onProgress = ({ stage, matvecs, converged, expectedSeconds }: Progress): void =>
      settings.onProgress?.({
        stage: `slice ${index + 1} of ${plan.slices.length}: ${stage}`,
        matvecs: matvecsBefore + matvecs,
        converged: convergedBefore + converged,
        expected: route.count,
        expectedSeconds: route.seconds || (expectedSeconds && expectedSeconds * plan.slices.length),
      });
    results.push(await solveSlice(pencil, plan, index, { ...settings, onProgress }));
  }
  return results;
}
