/** The bounds of the paper's section 4 and the sufficient degree of its section 5, for a spectrum in [−1, 1]. */
import type { Interval } from "../../solvers/problem/types.ts";

const { PI, abs, acos, acosh, cbrt, cosh, max, min } = Math;

const HIGHEST_DEGREE = 1e18;

export interface BoundSetting {
  readonly interval: Interval;
  /** The eigenvalues in the interval, descending. */
  readonly wanted: readonly number[];
  /** Δ_min */
  readonly separation: number;
  readonly moments: number;
  readonly blockSize: number;
}

/** The least distance in θ from an end of the interval to an eigenvalue. */
export function separationOf(interval: Interval, eigenvalues: readonly number[]): number {
  return min(...eigenvalues.flatMap((value) => interval.map((end) => abs(acos(end) - acos(value)))));
}

/** Tₖ(x) for x ≥ 1. */
function chebyshev(k: number, x: number): number {
  return cosh(k * acosh(x));
}

/** The bound on |F_d(p) − p·h| at an eigenvalue that is no end of the interval, for ‖p‖ = 1. */
export function errorAtEigenvalue(
  { interval: [a, b], separation, moments }: BoundSetting,
  t: number,
  d: number,
): number {
  const tail = PI ** 6 / (separation ** 4 * (d + 2) ** 3);
  return t < a || t > b ? tail : tail + ((PI * (moments - 1)) ** 2 / ((b - a) * (d + 2))) ** 2 / 2;
}

/** εᵢ and τᵢ for i < M, counted from 0, where the eigenvalues before i are simple. */
function polynomialConstants(setting: BoundSetting, i: number): { epsilon: number; tau: number } {
  const { interval, wanted, moments, blockSize } = setting;
  const [a, b] = interval;
  const factor = (t: number): number => abs(wanted.slice(0, i).reduce((product, root) => product * (t - root), 1));
  const samples = Array.from({ length: 2001 }, (_, k) => factor(a + ((b - a) * k) / 2000));
  const kappa = max(...samples) / factor(wanted[i]);
  if (i + blockSize >= wanted.length) return { epsilon: 0, tau: kappa };
  const beyond = wanted[i + blockSize];
  const growth = (t: number): number => chebyshev(moments - i - 1, 1 + (2 * (t - beyond)) / (beyond - a));
  return { epsilon: kappa / growth(wanted[i]), tau: (kappa * growth(b)) / growth(wanted[i]) };
}

/** μᵢ/νᵢ as a function of d, for an eigenvalue that is no end of the interval. Undefined while νᵢ ≤ 0. */
export function ratioBound(setting: BoundSetting, i: number): (d: number) => number | undefined {
  const { interval, separation, moments } = setting;
  const { epsilon, tau } = polynomialConstants(setting, i);
  return (d) => {
    const resolution = (PI * (moments - 1)) ** 2 / ((interval[1] - interval[0]) * (d + 2));
    const gamma = (PI ** 6 * tau) / (separation ** 4 * (d + 2) ** 3);
    const [delta, eta] = [(resolution ** 2 * tau) / 2, (resolution * tau) / 2];
    const nu = 1 - gamma - delta;
    return nu > 0 ? (gamma + max(epsilon + delta, epsilon / 2 + eta)) / nu : undefined;
  };
}

/** The least degrees at which the bound for the largest wanted eigenvalue is defined, and is below 1. */
export function thresholdDegrees(setting: BoundSetting): { defined?: number; informative?: number } {
  const bound = ratioBound(setting, 0);
  const [defined, informative] = [Number.POSITIVE_INFINITY, 1].map((level) =>
    leastDegree((d) => (bound(d) ?? level) < level),
  );
  return { defined, informative };
}

function leastDegree(isEnough: (d: number) => boolean): number | undefined {
  if (!isEnough(HIGHEST_DEGREE)) return undefined;
  let [low, high] = [1, HIGHEST_DEGREE];
  for (let halving = 0; halving < 64 && high - low > 1; halving++) {
    const middle = Math.floor((low + high) / 2);
    if (isEnough(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** Section 5's sufficient degree for evenly spread eigenvalues. Its formula needs ℓ < n_ev − 1. */
export function sufficientDegree({ interval, wanted, moments, blockSize }: BoundSetting): number | undefined {
  const [count, width] = [wanted.length, interval[1] - interval[0]];
  if (blockSize >= count - 1) return undefined;
  const growth = (offset: number): number =>
    chebyshev(moments - 1, (count + offset + blockSize) / (count - 1 - blockSize));
  const tau = growth(1) / growth(-1);
  const forEnds = PI ** 2 * (count / width) ** (4 / 3) * cbrt(max(12, 3 * tau));
  const forMoments = ((PI * (moments - 1)) ** 2 / width) * max(12, (12 * tau) / 5);
  return Math.floor(max(forEnds, forMoments)) - 1;
}
