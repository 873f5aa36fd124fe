import { InputError } from "../matrix/errors.ts";
import { requireMemory } from "../matrix/memory.ts";
import { type Run, withRun } from "./numerics/run.ts";
import { type Spectrum, withSpectrum } from "./numerics/spectrum/bounds.ts";
import { type Density, MomentSampler, precisionFor } from "./numerics/spectrum/density.ts";
import { arcOf, mapOf } from "./numerics/spectrum/map.ts";
import { DEFAULTS } from "./problem/defaults.ts";
import type { MatrixInput } from "./problem/input/index.ts";
import { checkDensityOptions, checkInterval } from "./problem/options.ts";
import type {
  CountEstimate,
  DensityOfStates,
  DensityOfStatesOptions,
  DensityOptions,
  Interval,
} from "./problem/types.ts";

/** A narrower interval is blurred rather than waited for. */
const HIGHEST_DEFAULT_DEGREE = 20_000;
const WHOLE_LINE: Interval = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];

/**
 * Estimates the number of eigenvalues in an interval as the mean of vᵀF_d(1)(A)v over Rademacher vectors v.
 * An eigenvalue on or very near an end counts as a half.
 */
export async function countEigenvalues(
  matrix: MatrixInput,
  interval: Interval,
  options: DensityOptions = {},
): Promise<CountEstimate> {
  checkInterval(interval);
  checkDensityOptions(options);
  return withRun(matrix, options, (run) =>
    withSpectrum(run, interval, options, async (spectrum) => {
      const arc = arcOf(mapOf(spectrum.bounds), interval);
      const density = await sampleDensity(run, spectrum, interval, 100, options);
      const { degree } = density;
      return {
        count: density.count(arc),
        standardError: density.standardError(arc),
        degree,
        matvecs: run.operator.matvecs,
      };
    }),
  );
}

/** Estimates the number of eigenvalues in each of some equal bins, by the kernel polynomial method. */
export async function densityOfStates(
  matrix: MatrixInput,
  options: DensityOfStatesOptions = {},
): Promise<DensityOfStates> {
  checkDensityOptions(options);
  const { interval = WHOLE_LINE, bins = DEFAULTS.bins } = options;
  checkInterval(interval);
  return withRun(matrix, options, (run) =>
    withSpectrum(run, interval, options, async (spectrum) => {
      const [from, to] = interval.map((end, i) => (Number.isFinite(end) ? end : spectrum.bounds[i]));
      if (!(from < to)) throw new InputError("The interval of a density must have a width, and meet the spectrum.");
      const density = await sampleDensity(run, spectrum, [from, to], 6 * bins, options);
      const edges = Array.from({ length: bins + 1 }, (_, i) => from + ((to - from) * i) / bins);
      const map = mapOf(spectrum.bounds);
      const counts = edges.slice(1).map((edge, i) => density.count(arcOf(map, [edges[i], edge])));
      return { edges, counts, degree: density.degree, matvecs: run.operator.matvecs };
    }),
  );
}

/** `sharpness` is the default degree × the interval's width in θ. */
async function sampleDensity(
  run: Run,
  spectrum: Spectrum,
  interval: Interval,
  sharpness: number,
  options: DensityOptions,
): Promise<Density> {
  const [from, to] = arcOf(mapOf(spectrum.bounds), interval);
  const isOutside = interval[1] < spectrum.bounds[0] || interval[0] > spectrum.bounds[1];
  const needed = isOutside ? 0 : Math.ceil(sharpness / (to - from));
  if (options.degree === undefined && needed > HIGHEST_DEFAULT_DEGREE) {
    run.warn(`The interval is too narrow for degree ${HIGHEST_DEFAULT_DEGREE}, which blurs it. Raise the degree.`);
  }
  const probes = options.probes ?? DEFAULTS.probes;
  requireMemory(24 * run.operator.size * probes, `An estimate from ${probes} probes`, "Use fewer probes.");
  run.report({ stage: "count" });
  const sampler = new MomentSampler(run, spectrum, probes, precisionFor(spectrum, interval));
  return sampler.sample(options.degree ?? Math.max(200, Math.min(needed, HIGHEST_DEFAULT_DEGREE)));
}
