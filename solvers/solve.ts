import { requireMemory } from "../matrix/memory.ts";
import { type Run, withRun } from "./numerics/run.ts";
import type { MatrixInput } from "./problem/input/index.ts";
import { resolveSettings, type Settings } from "./problem/options.ts";
import { mapBack } from "./problem/reduce.ts";
import { resolveSelection, type Wanted } from "./problem/selection.ts";
import type { Progress, Selection, SolveOptions, SolveResult } from "./problem/types.ts";
import { chooseRoutes } from "./search/choose.ts";
import { followRoutes, resultIfDeclined } from "./search/follow.ts";
import type { Route } from "./search/route.ts";
import { keepWanted, mergeSlices } from "./search/slicing/merge.ts";
import type { SlicePlan } from "./search/slicing/plan.ts";
import { solveSlice } from "./slices.ts";

/**
 * The eigenpairs of a real symmetric matrix, or of Kx = λMx: all in a closed interval, or the k lowest, highest or
 * nearest. None is missed if the status is "converged"; trust the result only then.
 *
 * A matrix-free operator is solved by products alone, which is slow where the wanted eigenvalues lie very close together
 * beside the width of the whole spectrum, as at the low end of a stiffness matrix.
 *
 * @throws InputError for a matrix, selection or option that cannot be used, or a solve that cannot fit in memory.
 */
export async function solve(
  matrix: MatrixInput,
  selection: Selection,
  options: SolveOptions = {},
): Promise<SolveResult> {
  const settings = resolveSettings(options);
  const wanted = resolveSelection(selection, settings.hertz);
  const result = await withRun(matrix, settings, async (run) => {
    try {
      const routes = await chooseRoutes(run, settings, wanted);
      const sliced = await solveInSlices(run, matrix, settings, wanted, routes[0]);
      return sliced ?? (await followRoutes(run, settings, wanted, routes));
    } catch (error) {
      return resultIfDeclined(run, settings, error);
    }
  });
  return mapBack(result, settings);
}

/** Undefined if the route takes it in one piece. */
async function solveInSlices(
  run: Run,
  matrix: MatrixInput,
  settings: Settings,
  wanted: Wanted,
  route: Route,
): Promise<SolveResult | undefined> {
  const advice = "Narrow the interval, or keep the slices on disk (cjss solve --checkpoint).";
  requireMemory(8 * run.pencil.size * route.count, `Holding about ${Math.round(route.count)} eigenvectors`, advice);
  for (let attempt = 0; ; attempt++) {
    const plan = await route.cut(attempt);
    if (!plan) return undefined;
    const results = await solveEach(matrix, plan, route, { ...settings, onWarning: run.warn });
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
  matrix: MatrixInput,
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
    results.push(await solveSlice(matrix, plan, index, { ...settings, onProgress }));
  }
  return results;
}
