import { InputError } from "../matrix/errors.ts";
import { requireMemory } from "../matrix/memory.ts";
import { InertiaCounts } from "./numerics/inertia/counts.ts";
import { bracket } from "./numerics/inertia/locate.ts";
import { ShiftedPencil } from "./numerics/inertia/shifted-pencil.ts";
import { type Run, withRun } from "./numerics/run.ts";
import { type Spectrum, withSpectrum } from "./numerics/spectrum/bounds.ts";
import { type Density, MomentSampler, precisionFor } from "./numerics/spectrum/density.ts";
import { type Arc, arcOf, mapOf, widen } from "./numerics/spectrum/map.ts";
import { DEFAULTS } from "./problem/defaults.ts";
import type { MatrixInput } from "./problem/input/index.ts";
import { checkCountOptions, checkDensityOptions } from "./problem/options.ts";
import { eigenvalueOf, frequencyOf, resolveInterval, WHOLE_LINE } from "./problem/selection.ts";
import type {
  CountEstimate,
  CountOptions,
  DensityOfStates,
  DensityOfStatesOptions,
  DensityOptions,
  Interval,
} from "./problem/types.ts";

/** A narrower interval is blurred rather than waited for. */
const HIGHEST_DEFAULT_DEGREE = 20_000;

/**
 * The number of eigenvalues in an interval. With `exact`, or a singular mass, it comes from inertia. Otherwise it is
 * estimated as the mean of vᵀF_d(1)(A)v over Rademacher vectors v, and an eigenvalue on or very near an end counts as a half.
 */
export async function countEigenvalues(
  matrix: MatrixInput,
  given: Interval,
  options: CountOptions = {},
): Promise<CountEstimate> {
  checkCountOptions(options);
  const interval = resolveInterval(given, options.hertz);
  return withRun(matrix, options, async (run) => {
    const counted = needsInertia(run, options)
      ? await countByInertia(run, interval)
      : await estimateCount(run, interval, options);
    const [count, standardError] = [counted.count, counted.standardError].map((number) => number / run.pencil.copies);
    // Rounding may put one copy of a value on either side of an end.
    return {
      ...counted,
      count: counted.degree === 0 ? Math.ceil(count) : count,
      standardError,
      matvecs: run.operator.matvecs,
      warnings: run.warnings,
    };
  });
}

/** The number of eigenvalues in each of some equal bins: by the kernel polynomial method, or by inertia for a singular mass. */
export async function densityOfStates(
  matrix: MatrixInput,
  options: DensityOfStatesOptions = {},
): Promise<DensityOfStates> {
  checkDensityOptions(options);
  const interval = resolveInterval(options.interval ?? WHOLE_LINE, options.hertz);
  return withRun(matrix, options, async (run) => {
    const binned = await (needsInertia(run, options) ? binByInertia : estimateBins)(run, interval, options);
    return {
      ...binned,
      edges: options.hertz ? binned.edges.map(frequencyOf) : binned.edges,
      counts: binned.counts.map((count) => count / run.pencil.copies),
      matvecs: run.operator.matvecs,
      warnings: run.warnings,
    };
  });
}

type Count = Pick<CountEstimate, "count" | "standardError" | "degree">;
type Bins = Omit<DensityOfStates, "matvecs" | "warnings">;

function needsInertia({ pencil }: Run, { exact, productsOnly }: CountOptions): boolean {
  if (!pencil.root?.isSingular) return exact ?? false;
  if (productsOnly)
    throw new InputError("With a singular mass matrix, counting needs the factorisation that productsOnly forbids.");
  return true;
}

/** The ends are moved out by the slack, as for a solve. */
async function closedEnds(counts: InertiaCounts, [a, b]: Interval): Promise<Interval> {
  return [await counts.pastEnd(a, -1, 1), await counts.pastEnd(b, 1, 1)];
}

async function warnOfBlur(run: Run, shifted: ShiftedPencil, ends: Interval): Promise<void> {
  const blur = await shifted.blurAmong(ends);
  if (blur) run.warn(blur);
}

function countByInertia(run: Run, interval: Interval): Promise<Count> {
  return ShiftedPencil.using(run, async (shifted) => {
    const counts = new InertiaCounts(run, shifted);
    run.report({ stage: "count" });
    const count = await counts.between(await closedEnds(counts, interval));
    await warnOfBlur(run, shifted, interval);
    return { count, standardError: 0, degree: 0 };
  });
}

function binByInertia(run: Run, interval: Interval, options: DensityOfStatesOptions): Promise<Bins> {
  return ShiftedPencil.using(run, async (shifted) => {
    const inertia = new InertiaCounts(run, shifted);
    run.report({ stage: "count" });
    const edges = edgesOf(interval, await bracket(inertia, interval), options);
    const [first, last] = await closedEnds(inertia, [edges[0], edges[edges.length - 1]]);
    const points = [first, ...edges.slice(1, -1), last];
    const counts: number[] = [];
    for (const [i, point] of points.slice(1).entries()) counts.push(await inertia.between([points[i], point]));
    await warnOfBlur(run, shifted, [first, last]);
    return { edges, counts, degree: 0 };
  });
}

function estimateCount(run: Run, interval: Interval, options: DensityOptions): Promise<Count> {
  return withSpectrum(run, interval, options, async (spectrum) => {
    const arc = arcOf(mapOf(spectrum.bounds), interval);
    const density = await sampleDensity(run, spectrum, interval, 100, options);
    const [count, standardError] = [density.count(arc), density.standardError(arc)];
    for (const [side, end] of arc.entries()) {
      const crowd = crowdAt(density, end);
      if (crowd / 2 <= Math.max(4 * standardError, 0.05 * count, 2)) continue;
      run.warn(
        `About ${Math.round(crowd / run.pencil.copies)} eigenvalues crowd the ${side === 0 ? "upper" : "lower"} end, and the estimate cannot tell ` +
          "on which side they lie, so it is unreliable. Use an exact count (--exact).",
      );
    }
    return { count, standardError, degree: density.degree };
  });
}

/** The eigenvalues within the blur of an end, beyond those that the denser of its two sides explains. */
function crowdAt(density: Density, end: number): number {
  if (end === 0 || end === Math.PI) return 0;
  const blur = (2.5 * Math.PI) / density.degree;
  const around = (blurs: number): Arc => widen([end + blurs * blur, end + blurs * blur], blur);
  return density.count(around(0)) - Math.max(density.count(around(-2)), density.count(around(2)));
}

function estimateBins(run: Run, interval: Interval, options: DensityOfStatesOptions): Promise<Bins> {
  return withSpectrum(run, interval, options, async (spectrum) => {
    const edges = edgesOf(interval, spectrum.bounds, options);
    const density = await sampleDensity(
      run,
      spectrum,
      [edges[0], edges[edges.length - 1]],
      6 * (edges.length - 1),
      options,
    );
    const map = mapOf(spectrum.bounds);
    const counts = edges.slice(1).map((edge, i) => density.count(arcOf(map, [edges[i], edge])));
    return { edges, counts, degree: density.degree };
  });
}

/** Eigenvalues, evenly spaced in the caller's unit. An infinite end gives way to the bound of the spectrum. */
function edgesOf(
  interval: Interval,
  bounds: Interval,
  { bins = DEFAULTS.bins, hertz }: DensityOfStatesOptions,
): number[] {
  const ends = interval.map((end, i) => (Number.isFinite(end) ? end : bounds[i]));
  const [from, to] = hertz ? ends.map(frequencyOf) : ends;
  if (!(from < to)) throw new InputError("The interval of a density must have a width, and meet the spectrum.");
  return Array.from({ length: bins + 1 }, (_, i) => from + ((to - from) * i) / bins).map(hertz ? eigenvalueOf : Number);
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
