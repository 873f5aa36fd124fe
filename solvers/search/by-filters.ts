import type { FilterMethod, Request, Solution } from "../methods/eigensolver.ts";
import { costModel, Declined } from "../numerics/cost.ts";
import type { Run } from "../numerics/run.ts";
import { type Spectrum, withSpectrum } from "../numerics/spectrum/bounds.ts";
import { contains } from "../numerics/spectrum/map.ts";
import type { SearchWindow } from "../numerics/window.ts";
import { ATTAINABLE_RESIDUAL, GRADED } from "../problem/defaults.ts";
import type { Settings } from "../problem/options.ts";
import { isRanking, type Wanted } from "../problem/selection.ts";
import type { Interval } from "../problem/types.ts";
import { chooseRound } from "./choose-round.ts";
import { encloseByDensity } from "./enclose.ts";
import { Rounds } from "./rounds.ts";
import type { Route } from "./route.ts";
import { cutByDensity, slicedSeconds } from "./slicing/by-density.ts";
import type { SlicePlan } from "./slicing/plan.ts";
import { surveyWindow } from "./survey.ts";

/** A filter cannot resolve eigenvalues beside which its residuals are larger than this. */
const COARSEST_RESOLUTION = 1e-5;

/** Surveys what is wanted, for the methods that use products alone. */
export async function routeByFilters(request: Request, methods: readonly FilterMethod[]): Promise<Route> {
  const { run, settings, wanted } = request;
  const hindrance = settings.adaptive && gradingHindrance(run, wanted);
  if (hindrance) throw new Declined(hindrance);
  const surveys: Survey[] = [];
  const surveyFor = async (attempt: number): Promise<Survey> => {
    surveys[attempt] ??= await survey(
      run,
      settings,
      isRanking(wanted) ? await encloseByDensity(run, settings, wanted, attempt) : wanted,
    );
    return surveys[attempt];
  };
  const { window } = await surveyFor(0);
  const sharper = { ...request, settings: { ...settings, tolerance: ATTAINABLE_RESIDUAL } };
  const maySharpen = settings.adaptive && settings.tolerance > ATTAINABLE_RESIDUAL;
  return {
    kind: "filters",
    sharpened: maySharpen ? () => routeByFilters(sharper, methods) : undefined,
    seconds: settings.method === "auto" ? predictSeconds(run, settings, window, methods) : 0,
    count: window.expectedCount ?? 0,
    async cut(attempt): Promise<SlicePlan | undefined> {
      const { interval, withWindow } = await surveyFor(attempt);
      return withWindow((surveyed) => cutByDensity(run, surveyed, interval, settings));
    },
    async follow(): Promise<Solution> {
      for (let attempt = 0; ; attempt++) {
        const { interval, withWindow } = await surveyFor(attempt);
        const solution = await withWindow((surveyed) => new Rounds(run, settings, surveyed, methods).search());
        const inside = solution.pairs.filter(({ value }) => contains(interval, value)).length;
        if (!isRanking(wanted) || inside >= wanted.count || solution.status !== "converged") return solution;
      }
    },
  };
}

interface Survey {
  readonly interval: Interval;
  readonly window: SearchWindow;
  /** Runs the task on the window, and on a new one whenever the bounds prove too tight. */
  withWindow<T>(task: (window: SearchWindow) => Promise<T>): Promise<T>;
}

async function survey(run: Run, given: Settings, interval: Interval): Promise<Survey> {
  const settings = await inStandardForm(run, given);
  let last: { spectrum: Spectrum; window: SearchWindow } | undefined;
  const withWindow: Survey["withWindow"] = (task) =>
    withSpectrum(
      run,
      interval,
      settings,
      async (spectrum) => {
        if (last?.spectrum !== spectrum)
          last = { spectrum, window: await surveyWindow(run, spectrum, interval, settings) };
        return task(last.window);
      },
      last?.spectrum,
    );
  return { interval, withWindow, window: await withWindow(async (window) => window) };
}

/** A residual of the standard form grows by up to ‖C⁻¹KC⁻ᵀ‖‖M‖/‖K‖ on its way back to the pencil. */
async function inStandardForm({ pencil }: Run, settings: Settings): Promise<Settings> {
  if (!pencil.mass) return settings;
  const [{ values }, [stiffnessNorm, massNorm]] = [await pencil.glance(), await pencil.norms()];
  const growth = Math.max(1, (Math.max(-values[0], values[1]) * massNorm) / stiffnessNorm || 1);
  return {
    ...settings,
    tolerance: Math.max(settings.tolerance / growth, Math.min(settings.tolerance, ATTAINABLE_RESIDUAL / 4)),
  };
}

function predictSeconds(run: Run, settings: Settings, window: SearchWindow, methods: readonly FilterMethod[]): number {
  if (window.looksEmpty || !settings.adaptive) return 0;
  const locked = run.algebra.allocate(run.operator.size, 0);
  const whole = chooseRound(methods, { run, settings, window, locked, index: 0 })?.seconds;
  return Math.min(whole ?? Number.POSITIVE_INFINITY, slicedSeconds(costModel(run), window, settings));
}

/** Why no polynomial can resolve the wanted values: some rows are so large that their rounding hides the others. */
export function gradingHindrance({ pencil }: Run, wanted: Wanted): string | undefined {
  const scales = pencil.scales();
  if (!scales) return undefined;
  const { largest, smallest, mayBeSemidefinite } = scales;
  const [a, b] = isRanking(wanted) ? [wanted.centre, wanted.centre] : wanted;
  // The largest size that a wanted value may have, roughly.
  const reach = Math.max(mayBeSemidefinite ? 0 : Math.abs(a), mayBeSemidefinite ? b : Math.abs(b));
  const finest = Math.max(smallest, reach, isRanking(wanted) ? scales.quantile(wanted.count / pencil.size) : 0);
  if (largest <= GRADED * finest || ATTAINABLE_RESIDUAL * largest <= COARSEST_RESOLUTION * finest) return undefined;
  return (
    `The matrix has rows of size ${largest.toPrecision(2)}, and no polynomial of any degree resolves eigenvalues near ` +
    `${finest.toPrecision(2)} beside their rounding. The method "shift-invert" does, and "auto" takes it where it may factorise.`
  );
}
