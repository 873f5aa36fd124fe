import { cheapest, costModel, lanczosDenseSeconds } from "../cost.ts";
import type { Problem } from "../eigensolver.ts";
import { BUMP_BETA, BUMP_RIPPLE, SHARPEST_BUMP } from "../filters/bump.ts";
import { kaiserKernel } from "../filters/damping.ts";
import { filterWidth, widen } from "../spectrum/map.ts";

/** The values of degree × filter width that the cost model chooses from. */
const SHARPNESSES = [3, 4, 4.5, 5, 5.5];
/** A smaller block needs fewer vectors, and a larger one runs faster for each. */
const BLOCK_SIZES = [8, 16, 32];
/** A basis may always take this much; beyond it, its size follows the count. */
const FREE_BYTES = 60e6;

export interface Design {
  readonly degree: number;
  readonly blockSize: number;
  /** The most vectors that the basis holds before a restart. */
  readonly subspace: number;
  /** Vectors that the run is predicted to generate. */
  readonly expectedVectors: number;
  /** The residual of the filtered operator to reach, relative to the filter's threshold. */
  readonly tolerance: number;
  readonly seconds: number;
}

export function designLanczos(problem: Problem): Design {
  const { settings, target, round } = problem;
  const width = filterWidth(target.arc);
  const sharpest = Math.max(2, Math.floor(SHARPEST_BUMP / width));
  const degrees = settings.degree ? [settings.degree] : SHARPNESSES.map((sharpness) => Math.round(sharpness / width));
  const blockSizes = settings.blockSize ? [settings.blockSize] : round > 0 ? [16] : BLOCK_SIZES;
  return cheapest(
    degrees.flatMap((degree) =>
      blockSizes.map((size) => designFor(problem, Math.max(2, Math.min(degree, sharpest)), size * 2 ** round)),
    ),
  );
}

function designFor(problem: Problem, degree: number, blockSize: number): Design {
  const { run, settings, target, locked, round } = problem;
  const count = Math.max(0, target.density.generousCount(target.arc) - locked.columns);
  const tolerance = Math.max(Number.EPSILON, (0.5 * target.tolerance) / target.spectrum.norm / 1e3 ** round);
  const expectedVectors = predictVectors(problem, degree, blockSize, tolerance);

  const least = Math.ceil(1.6 * count + 6 * blockSize);
  const affordable = Math.max(3.4 * count + 2 * blockSize, FREE_BYTES / (8 * run.operator.size));
  const room = (run.operator.size - locked.columns) / 2;
  const wished = Math.min(affordable, 1.3 * expectedVectors, room);
  const isTooSmall = settings.subspace !== undefined && settings.subspace < least;
  const capacity = Math.max(least * 1.3 ** round, (isTooSmall ? undefined : settings.subspace) ?? wished);
  const subspace = blockSize * Math.ceil(capacity / blockSize);

  const products = (expectedVectors / blockSize) * degree * run.operator.stepSeconds(blockSize, 1);
  const dense = lanczosDenseSeconds(
    costModel(run),
    count,
    blockSize,
    expectedVectors,
    Math.min(subspace, expectedVectors),
  );
  // A blunt filter's basis is the least predictable, and an overrun costs most in the dense work.
  const risk = 1 + 0.4 * Math.max(0, 4.5 - degree * filterWidth(target.arc));
  return { degree, blockSize, subspace, expectedVectors, tolerance, seconds: products + risk * dense };
}

/**
 * Lanczos spends vectors on each eigenvalue of p(A) above some level, and then converges at the Chebyshev rate for the
 * gap between that level and the threshold. The best level gives the prediction.
 */
function predictVectors({ target, locked }: Problem, degree: number, blockSize: number, tolerance: number): number {
  const edge = (degree * filterWidth(target.arc)) / 2;
  const threshold = kaiserKernel(BUMP_BETA, Math.min(edge, SHARPEST_BUMP / 2));
  // Fitted to runs on sparse matrices with 100 to 400 wanted eigenvalues.
  const vectorsPerEigenvalue = 1.2 + 2.5 / Math.max(8, blockSize);
  const offsets = [2.5, 2, 1.5, 1, 0.75];
  for (let offset = 0.5; offset > degree / target.density.degree / 2; offset /= 2) offsets.push(offset);
  const predictions = offsets.map((offset) => {
    const level = Math.max(BUMP_RIPPLE / 2, kaiserKernel(BUMP_BETA, edge + offset));
    const rate = Math.acosh(1 + (2 * Math.max(1e-6, threshold - level)) / (level + BUMP_RIPPLE));
    const above = Math.max(0, target.density.count(widen(target.arc, offset / degree)) - locked.columns);
    return vectorsPerEigenvalue * above + (blockSize * Math.log(2 / tolerance)) / rate;
  });
  return Math.min(...predictions);
}
