import { column, columnList } from "../kernels/block.ts";
import { availableBytes } from "../kernels/memory.ts";
import { costModel, TooCostly } from "./cost.ts";
import { dense } from "./dense.ts";
import type { Settings } from "./options.ts";
import { candidateSolvers } from "./registry.ts";
import { distrustRounding } from "./rounding.ts";
import type { Run } from "./run.ts";
import { type Findings, search } from "./search.ts";
import { type Spectrum, withSpectrum } from "./spectrum/bounds.ts";
import { contains } from "./spectrum/map.ts";
import { checkStartBlock } from "./start-block.ts";
import { locateTarget, Target } from "./target.ts";
import type { Interval, SolveResult } from "./types.ts";

/** Up to this order, every method hands over to the dense solver. */
const TINY_ORDER = 64;

/** Solves the interval in one piece, unless `divert` takes over after the survey. A dense solve has no target. */
export function solveInterval<Diverted = never>(
  run: Run,
  interval: Interval,
  settings: Settings,
  divert?: (target: Target | undefined) => Promise<Diverted | undefined>,
): Promise<SolveResult | Diverted> {
  const solvers = candidateSolvers(settings);
  checkStartBlock(settings.startBlock ?? [], run.operator.size);
  return withSpectrum(run, interval, settings, async (spectrum) => {
    try {
      const surveyed = await surveyUnlessDense(run, spectrum, interval, settings);
      const diverted = await divert?.(surveyed);
      if (diverted) return diverted;
      const target = surveyed ?? new Target(interval, settings, { spectrum, window: interval });
      const findings = await search(run, target, settings, surveyed ? solvers : [dense]);
      return distrustRounding(resultOf(run, spectrum, target.interval, findings), interval);
    } catch (error) {
      if (!(error instanceof TooCostly)) throw error;
      const verdict = { status: "incomplete", completeness: "skipped", message: error.message } as const;
      return resultOf(run, spectrum, interval, { ...verdict, method: settings.method, parameters: {}, pairs: [] });
    }
  });
}

/** Undefined where the dense solver is the better way. For "auto", the survey stops once it is sure of that. */
async function surveyUnlessDense(
  run: Run,
  spectrum: Spectrum,
  interval: Interval,
  settings: Settings,
): Promise<Target | undefined> {
  const { size } = run.operator;
  if (settings.adaptive && size <= TINY_ORDER) return undefined;
  const seconds = costModel(run).eigen(size);
  const mayBeDense = settings.adaptive && settings.method === "auto" && 16 * size * size < availableBytes();
  if (!mayBeDense || seconds > settings.maxSeconds) return locateTarget(run, spectrum, interval, settings);
  return locateTarget(run, spectrum, interval, { ...settings, maxSeconds: seconds }).catch((error: unknown) => {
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
