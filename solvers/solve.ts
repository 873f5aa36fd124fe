import { requireMemory } from "../matrix/memory.ts";
import { withRun } from "./numerics/run.ts";
import type { MatrixInput } from "./problem/input/index.ts";
import { checkInterval, resolveSettings } from "./problem/options.ts";
import type { Interval, Progress, SolveOptions, SolveResult } from "./problem/types.ts";
import { mergeSlices } from "./search/slicing/merge.ts";
import { cutInterval, type SlicePlan } from "./search/slicing/plan.ts";
import { afterSurvey, solveWhole } from "./search/solve-interval.ts";
import { solveSlice } from "./slices.ts";

/**
 * Every eigenpair of a real symmetric matrix in a closed interval. Trust the result only if its status is "converged".
 *
 * It uses products with the matrix alone, so it is slow where the eigenvalues lie very close together beside the width
 * of the whole spectrum, as at the low end of a stiffness matrix. It does not solve Ax = λBx.
 *
 * @throws InputError for a matrix, interval or option that cannot be used, or a solve that cannot fit in memory.
 */
export async function solve(matrix: MatrixInput, interval: Interval, options: SolveOptions = {}): Promise<SolveResult> {
  checkInterval(interval);
  const settings = resolveSettings(options);
  return withRun(matrix, settings, (run) =>
    afterSurvey(run, interval, settings, async (surveyed) => {
      const expected = surveyed.window?.expectedCount ?? 0;
      const advice = "Narrow the interval, or keep the slices on disk (cjss solve --checkpoint).";
      requireMemory(8 * run.operator.size * expected, `Holding about ${Math.round(expected)} eigenvectors`, advice);
      const plan = surveyed.window && (await cutInterval(run, surveyed.window, interval, settings));
      if (plan && plan.slices.length > 1) return solveSlices(matrix, plan, expected, options);
      return solveWhole(run, interval, settings, surveyed);
    }),
  );
}

async function solveSlices(
  matrix: MatrixInput,
  plan: SlicePlan,
  expected: number,
  options: SolveOptions,
): Promise<SolveResult> {
  const results: SolveResult[] = [];
  for (const index of plan.slices.keys()) {
    const matvecsBefore = results.reduce((sum, { matvecs }) => sum + matvecs, plan.matvecs);
    const convergedBefore = results.reduce((sum, { eigenvalues }) => sum + eigenvalues.length, 0);
    const onProgress = ({ stage, matvecs, converged }: Progress): void =>
      options.onProgress?.({
        stage: `slice ${index + 1} of ${plan.slices.length}: ${stage}`,
        matvecs: matvecsBefore + matvecs,
        converged: convergedBefore + converged,
        expected,
      });
    results.push(await solveSlice(matrix, plan, index, { ...options, onProgress }));
  }
  const { summary, kept } = mergeSlices(plan, results);
  return { ...summary, eigenvectors: results.flatMap(({ eigenvectors }, i) => eigenvectors.slice(...kept[i])) };
}
