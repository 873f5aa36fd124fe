/** Eigenpairs of the pencil itself, and how far their values can be trusted. */
import { type Block, column, columnRange, ranges } from "../../kernels/block.ts";
import { ATTAINABLE_RESIDUAL, GRADED } from "../problem/defaults.ts";
import type { Interval, SolveResult } from "../problem/types.ts";
import type { RitzPairs } from "./ritz/pairs.ts";
import { removeAlong } from "./ritz/rayleigh-ritz.ts";
import type { Run } from "./run.ts";

/** What rounding in the entries and in a Rayleigh quotient does to a value, over its magnitude. */
export const ROUNDING = 8 * Number.EPSILON;
/** A bound allows for the long sums too. */
const WORST_ROUNDING = 4 * ROUNDING;
/** A value within this many times its rounding of zero is zero to rounding. Any other has two digits at least. */
export const ZERO = 100;
/** Such a value needs a gap of this many times its rounding to set it apart. */
export const ZERO_GAP = 1000;

/** Columns in a product that measures them. */
const AT_ONCE = 8;

export interface Eigenpair {
  readonly value: number;
  /** xᵀMx = 1 */
  readonly vector: Float64Array;
  /** Relative, as a result has it. */
  readonly residual: number;
  /** ‖Kx − λMx‖ in the norm of M⁻¹, or a stand-in for it. An eigenvalue lies within it. */
  readonly error: number;
  /** |x|ᵀ(|K| + |λ||M|)|x|, or a bound on it: the scale of the rounding errors in this value. */
  readonly magnitude: number;
}

export function ascending<Item extends { readonly value: number }>(items: readonly Item[]): Item[] {
  return items.toSorted((first, second) => first.value - second.value);
}

/** For a matrix-free K, all that is known is its norm. */
export function magnitudesOf(
  { pencil, algebra }: Run,
  x: Block,
  values: ArrayLike<number>,
  stiffnessNorm = 0,
): Float64Array {
  const [stiffness = algebra.dots(x, x).map((square) => stiffnessNorm * square), mass] = pencil.magnitudes(x);
  return stiffness.map((size, j) => size + Math.abs(values[j]) * (mass?.[j] ?? 1));
}

/** A vector on a row of zeros has no rounding of its own, so it takes that of the smallest row that has some. */
export function roundingOf({ pencil }: Run, { magnitude }: Pick<Eigenpair, "magnitude">): number {
  return ROUNDING * Math.max(magnitude, pencil.scales()?.smallest ?? 0);
}

export function isZero(run: Run, pair: Eigenpair): boolean {
  return Math.abs(pair.value) <= ZERO * roundingOf(run, pair);
}

/** How far from 0 a pair still counts as one of the zeros, which share this rounding. */
export function zeroReach(run: Run, shared: number, pair: Pick<Eigenpair, "magnitude">): number {
  return ZERO * Math.min(shared, GRADED * roundingOf(run, pair));
}

/** Rounding that reaches the size of the small rows would pass their eigenvalues off as zeros, so no gap counts beyond it. */
export function widestZeroGap({ pencil }: Run): number {
  return pencil.scales()?.quantile(0.1) || Number.POSITIVE_INFINITY;
}

export const ENTRIES_TOO_LARGE =
  "The matrix's own entries are too large. Rescale the model, or impose constraints by removing unknowns.";

/** For a value that rounding in the entries themselves leaves in doubt, which no method can get past. */
export function blurMessage({ pencil }: Run, value: number, rounding: number): string {
  const cause = pencil.stored
    ? ENTRIES_TOO_LARGE
    : 'An operator is known only to the rounding of its norm. Store the matrix, so that "shift-invert" can do better.';
  return `Rounding can move the eigenvalue ${value.toPrecision(3)} by ${rounding.toPrecision(2)}. ${cause}`;
}

/** The Rayleigh quotients and residuals of M-normalised vectors, from products with K and M. */
export async function measureVectors(run: Run, vectors: Block): Promise<Omit<Eigenpair, "error">[]> {
  const { algebra, pencil } = run;
  const [stiffnessNorm, massNorm] = await pencil.norms();
  const images = [0, 1].map(() => algebra.allocate(vectors.rows, Math.min(AT_ONCE, vectors.columns)));
  const pairs: Omit<Eigenpair, "error">[] = [];
  for (const [from, to] of ranges(vectors.columns, AT_ONCE)) {
    const [part, kx] = [columnRange(vectors, from, to), columnRange(images[0], 0, to - from)];
    const mx = pencil.mass ? columnRange(images[1], 0, to - from) : part;
    await pencil.multiplyStiffness(part, kx);
    if (pencil.mass) await pencil.multiplyMass(part, mx);
    const values = removeAlong(algebra, part, mx, kx);
    const [errors, lengths] = [algebra.norms(kx), pencil.mass && algebra.norms(part)];
    const magnitudes = magnitudesOf(run, part, values, stiffnessNorm);
    for (const [j, value] of values.entries()) {
      const scale = lengths ? (stiffnessNorm + Math.abs(value) * massNorm) * lengths[j] : stiffnessNorm;
      pairs.push({ value, vector: column(part, j), residual: errors[j] / (scale || 1), magnitude: magnitudes[j] });
    }
  }
  algebra.release(...images);
  return pairs;
}

/** Takes the Ritz pairs of the standard form back to the pencil. `norm` is that of the standard form. */
export async function fromStandardForm(
  run: Run,
  found: readonly RitzPairs[],
  keeps: (value: number) => boolean,
  norm: number,
): Promise<Eigenpair[]> {
  const { algebra, pencil } = run;
  const all = found.flatMap(({ values, residuals, vectors }) =>
    values.map((value, i) => ({ value, residual: residuals[i], vector: column(vectors, i) })),
  );
  const kept = ascending(all.filter(({ value }) => keeps(value)));
  const vectors = algebra.gather(
    pencil.size,
    kept.map(({ vector }) => vector),
    true,
  );
  algebra.release(...found.map((pairs) => pairs.vectors));
  // The computed residual is doubled, for the rounding in it.
  if (!pencil.root) {
    const magnitudes = magnitudesOf(
      run,
      vectors,
      kept.map(({ value }) => value),
      norm,
    );
    return kept.map(({ value, residual }, i) => ({
      value,
      vector: column(vectors, i),
      residual: residual / norm,
      error: 2 * residual,
      magnitude: magnitudes[i],
    }));
  }
  pencil.root.apply("inverse Ct", vectors, vectors);
  const measured = await measureVectors(run, vectors);
  return ascending(
    measured.map((pair, i) => ({ ...pair, error: 2 * kept[i].residual + Math.abs(pair.value - kept[i].value) })),
  );
}

/**
 * A bound for each of these ascending pairs. Pairs whose errors overlap are matched with eigenvalues only as a group,
 * within the norm of their residuals. `complete` is an interval with no other eigenvalue: there a Rayleigh quotient that
 * stands alone is within error²/gap (Kato and Temple).
 */
export function errorBounds(
  pairs: readonly Pick<Eigenpair, "value" | "error" | "magnitude">[],
  complete?: Interval,
): number[] {
  const groups: { first: number; last: number; error: number }[] = [];
  for (const [i, { error }] of pairs.entries()) {
    let group = { first: i, last: i, error };
    for (let before = groups.at(-1); before; before = groups.at(-1)) {
      if (pairs[group.first].value - pairs[before.last].value > before.error + group.error) break;
      groups.pop();
      group = { first: before.first, last: i, error: Math.hypot(before.error, group.error) };
    }
    groups.push(group);
  }
  return groups.flatMap(({ first, last, error }, g) =>
    pairs.slice(first, last + 1).map(({ value, magnitude }) => {
      if (!complete || first < last) return error + WORST_ROUNDING * magnitude;
      const below = g > 0 ? Math.max(complete[0], pairs[first - 1].value + groups[g - 1].error) : complete[0];
      const above =
        last + 1 < pairs.length ? Math.min(complete[1], pairs[last + 1].value - groups[g + 1].error) : complete[1];
      const gap = Math.min(value - below, above - value);
      return (gap > error ? error * (error / gap) : error) + WORST_ROUNDING * magnitude;
    }),
  );
}

/** The status of a result with these residuals, if one misses the tolerance. */
export function shortOfTolerance(
  residuals: readonly number[],
  tolerance: number,
  method?: string,
): Pick<SolveResult, "status" | "message"> | undefined {
  const worst = residuals.reduce((most, residual) => Math.max(most, residual), 0);
  if (worst <= tolerance) return undefined;
  const advice =
    worst < ATTAINABLE_RESIDUAL || method === "shift-invert"
      ? "That is the limit of rounding, so raise the tolerance."
      : 'Raise the tolerance, or use the method "shift-invert".';
  return { status: "not-converged", message: `The largest residual is ${worst.toExponential(1)}. ${advice}` };
}
