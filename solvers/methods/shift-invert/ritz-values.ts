/** The Ritz values θ of the inverted pencil as eigenvalues σ + 1/θ, and whether a run has all that it owes. */
import type { BasisShape, KrylovRitz } from "../../numerics/krylov/basis.ts";
import type { Interval } from "../../problem/types.ts";
import type { Quota } from "./place.ts";

/** A Ritz value this many times below the largest has lost that factor to rounding, and is left to a later run. */
const WIDEST_RATIO = 3000;
/** An error may be this part of the value, and of its distance from the shift, where the residual allows. */
const LOOSEST = 1e-11;

export interface Aim {
  readonly shift: number;
  readonly quota: Quota;
  /** Only pairs in here may be taken: the found ones among them are locked. */
  readonly range: Interval;
  readonly shape: BasisShape;
  /** The residual to reach, over |θ|. */
  readonly tolerance: number;
  /** An error in λ that leaves the residual of the pencil small enough, or 0 to keep to the tolerance. */
  readonly harmless: number;
  /** An error in λ that is small enough in any case. */
  readonly rounding: number;
}

export interface RitzValue {
  readonly index: number;
  readonly theta: number;
  readonly value: number;
  /** The residual's worth in λ. */
  readonly error: number;
  /** The residual over the one to reach. */
  readonly excess: number;
}

/** Nearest to the shift first. */
export function ritzValues({ values, residuals }: Omit<KrylovRitz, "coordinates">, aim: Aim): RitzValue[] {
  const { shift, tolerance, rounding, harmless } = aim;
  const noise = Number.EPSILON * Math.max(Math.abs(values[0]), Math.abs(values[values.length - 1]));
  const all = values.map((theta, index) => {
    const distance = 1 / Math.abs(theta);
    const relative = residuals[index] * distance;
    const value = shift + 1 / theta;
    const looser = Math.min(LOOSEST, Math.min(harmless, LOOSEST * Math.abs(value)) / distance);
    const excess = relative / Math.max(tolerance, looser, Math.min(1e-6, rounding / distance));
    return { index, theta, value, error: (relative + noise * distance) * distance, excess };
  });
  return all.filter(({ theta }) => Math.abs(theta) > 8 * noise).sort((a, b) => Math.abs(b.theta) - Math.abs(a.theta));
}

/** The value of which a whole block of copies is among these, if any. */
export function repeatedValue(
  values: readonly Pick<RitzValue, "value" | "error">[],
  blockSize: number,
  width: number,
): number | undefined {
  const sorted = values.toSorted((a, b) => a.value - b.value);
  const count = Math.max(2, blockSize);
  return sorted.find((first, i) => {
    const last = sorted[i + count - 1];
    return last && last.value - first.value <= width + first.error + last.error;
  })?.value;
}

export function assess(
  all: readonly RitzValue[],
  { quota, range, shift, shape, rounding }: Aim,
): {
  digitsToGo: number;
  isHopeless: boolean;
  isDominated: boolean;
} {
  const { total, ahead, behind } = quota;
  const inside = all.filter(({ value }) => range[0] < value && value < range[1]);
  const onSide = (side: number, count: number): RitzValue[] =>
    inside.filter(({ theta }) => side * theta > 0).slice(0, count);
  const owed = ahead === 0 ? inside.slice(0, total) : [...onSide(-ahead, behind), ...onSide(ahead, total - behind)];
  const isHidden = ({ theta }: RitzValue): boolean => WIDEST_RATIO * Math.abs(theta) < Math.abs(all[0].theta);
  const visible = owed.filter((ritz) => !isHidden(ritz));
  const isDominated =
    visible.length < owed.length ||
    (owed.length < total &&
      all.length > 0 &&
      all.filter(isHidden).length * 2 > all.length &&
      all.slice(0, 2 * shape.blockSize).some(isHidden));
  const converged = visible.filter(({ excess }) => excess <= 1);
  const worst = visible.reduce((most, { excess }) => Math.max(most, excess), 1);
  // A block finds no more copies of an eigenvalue than it has columns.
  const mayBeAll =
    owed.length === total || isDominated || repeatedValue(converged, shape.blockSize, 100 * rounding) !== undefined;
  // From far away the owed values look alike, and a nearer shift will tell them apart sooner.
  const distances = visible.map(({ value }) => Math.abs(value - shift));
  const isHopeless =
    converged.length === 0 &&
    worst > 1e5 &&
    distances.length > 1 &&
    Math.max(...distances) < 1.3 * Math.min(...distances);
  return { digitsToGo: Math.max(Math.log10(worst), mayBeAll ? 0 : 4), isHopeless, isDominated };
}

/** The values in the range that have converged or nearly, and the others. */
export function splitRipe(all: readonly RitzValue[], [from, to]: Interval): { ripe: RitzValue[]; unripe: RitzValue[] } {
  const isRipe = ({ value, excess, theta }: RitzValue): boolean =>
    from < value && value < to && excess <= 3 && 10 * WIDEST_RATIO * Math.abs(theta) >= Math.abs(all[0].theta);
  return { ripe: all.filter(isRipe), unripe: all.filter((ritz) => !isRipe(ritz)) };
}
