import { column, columnList } from "../../kernels/block.ts";
import { availableBytes } from "../../matrix/memory.ts";
import { dense } from "../methods/dense.ts";
import { candidateSolvers } from "../methods/registry.ts";
import { checkStartBlock } from "../methods/start-block.ts";
import { costModel, TooCostly } from "../numerics/cost.ts";
import type { Run } from "../numerics/run.ts";
import { type Spectrum, withSpectrum } from "../numerics/spectrum/bounds.ts";
import { contains } from "../numerics/spectrum/map.ts";
import { SearchWindow } from "../numerics/window.ts";
import type { Settings } from "../problem/options.ts";
import type { Interval, SolveResult } from "../problem/types.ts";
import { distrustRounding } from "./certify.ts";
import { type Findings, search } from "./rounds.ts";
import { surveyWindow } from "./survey.ts";

/** Up to this order, every method hands over to the dense solver. */
const TINY_ORDER = 64;

/** A dense solve has no window. */
export interface Surveyed {
  readonly spectrum: Spectrum;
  readonly window?: SearchWindow;
}

/** Surveys the interval and runs `steps`, again whenever the bounds prove too tight. */
export function afterSurvey<T>(
  run: Run,
  interval: Interval,
  settings: Settings,
  steps: (surveyed: Surveyed) => Promise<T>,
): Promise<T | SolveResult> {
  candidateSolvers(settings);
  checkStartBlock(settings.startBlock ?? [], run.operator.size);
  return withSpectrum(run, interval, settings, async (spectrum) => {
    try {
      return await steps({ spectrum, window: await surveyUnlessDense(run, spectrum, interval, settings) });
    } catch (error) {
      if (!(error instanceof TooCostly)) throw error;
      const verdict = { status: "incomplete", completeness: "skipped", message: error.message } as const;
      return resultOf(run, spectrum, interval, { ...verdict, method: settings.method, parameters: {}, pairs: [] });
    }
  });
}

export async function solveWhole(
  run: Run,
  interval: Interval,
  settings: Settings,
  surveyed: Surveyed,
): Promise<SolveResult> {
  const { spectrum, window = new SearchWindow(interval, settings, { spectrum, window: interval }) } = surveyed;
  const findings = await search(run, window, settings, surveyed.window ? candidateSolvers(settings) : [dense]);
  return distrustRounding(resultOf(run, spectrum, window.interval, findings), interval);
}

/** Undefined where the dense solver is the better way. For "auto", the survey stops once it is sure of that. */
async function surveyUnlessDense(
  run: Run,
  spectrum: Spectrum,
  interval: Interval,
  settings: Settings,
): Promise<SearchWindow | undefined> {
  const { size } = run.operator;
  if (settings.adaptive && size <= TINY_ORDER) return undefined;
  const seconds = costModel(run).eigen(size);
  const mayBeDense = settings.adaptive && settings.method === "auto" && 16 * size * size < availableBytes();
  if (!mayBeDense || seconds > settings.maxSeconds) return surveyWindow(run, spectrum, interval, settings);
  return surveyWindow(run, spectrum, interval, { ...settings, maxSeconds: seconds }).catch((error: unknown) => {
    if (error instanceof TooCostly) return undefined;
    throw error;
  });
}

/** The pairs in the interval, in ascending order and in memory of their own. */
function resultOf(run: Run, { norm }: Spectrum, interval: Interval, { pairs, ...findings }: Findings): SolveResult {
  const { algebra, operator } = run;
  const found = pairs
    .flatMap(({ values, residuals, vectors }) =>
      values.map((value, i) => ({ value, residual: residuals[i], vector: column(vectors, i) })),
    )
    .filter(({ value }) => contains(interval, value))
    .sort((first, second) => first.value - second.value);
  const eigenvectors = columnList(
    algebra.gather(
      operator.size,
      found.map(({ vector }) => vector),
    ),
  );
  algebra.release(...pairs.map(({ vectors }) => vectors));
  return {
    ...findings,
    eigenvalues: found.map(({ value }) => value),
    eigenvectors,
    residuals: found.map(({ residual }) => residual / norm),
    backend: algebra.kernels.backend,
    matvecs: operator.matvecs,
    work: { ...operator.work },
    history: run.history,
    norm,
    slices: 1,
    warnings: run.warnings,
  };
}
