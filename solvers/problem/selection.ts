import { InputError } from "../../matrix/errors.ts";
import type { Interval, Selection } from "./types.ts";

export const WHOLE_LINE: Interval = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];

/** The `count` eigenvalues nearest to a centre. The lowest are those nearest to −∞. */
export interface Ranking {
  readonly centre: number;
  readonly count: number;
  /** It grows with the distance from the centre, and may be negative where that is infinite. */
  distance(value: number): number;
  /** The values of at most this distance. */
  within(distance: number): Interval;
}

/** A checked selection, in eigenvalues rather than frequencies. */
export type Wanted = Interval | Ranking;

export function isRanking(wanted: Wanted): wanted is Ranking {
  return "centre" in wanted;
}

export const frequencyOf = (value: number): number => (Math.sign(value) * Math.sqrt(Math.abs(value))) / (2 * Math.PI);
export const eigenvalueOf = (frequency: number): number => Math.sign(frequency) * (2 * Math.PI * frequency) ** 2;

export function checkInterval(interval: Interval): void {
  if (
    !Array.isArray(interval) ||
    interval.length !== 2 ||
    interval.some((x) => typeof x !== "number" || Number.isNaN(x))
  ) {
    throw new InputError("The interval must be two numbers [a, b].");
  }
  if (interval[0] > interval[1]) {
    throw new InputError(`The interval [${interval.join(", ")}] is reversed: give the lower end first.`);
  }
}

export function resolveInterval(interval: Interval, hertz = false): Interval {
  checkInterval(interval);
  return hertz ? [eigenvalueOf(interval[0]), eigenvalueOf(interval[1])] : interval;
}

export function resolveSelection(selection: Selection, hertz = false): Wanted {
  if (typeof selection !== "object" || selection === null || "length" in selection)
    return resolveInterval(selection, hertz);
  const given: Partial<Record<"lowest" | "highest" | "nearest" | "count", number>> = selection;
  const { lowest, highest, nearest = Number.NaN } = given;
  const form = Object.entries(given).flatMap(([name, value]) => (value === undefined ? [] : [name]));
  if (!["lowest", "highest", "count nearest"].includes(form.sort().join(" "))) {
    throw new InputError("The selection must be [a, b], { lowest: k }, { highest: k } or { nearest: σ, count: k }.");
  }
  const count = lowest ?? highest ?? given.count ?? 0;
  if (!Number.isSafeInteger(count) || count < 1) {
    throw new InputError(`The number of eigenvalues must be a whole number of at least 1, not ${String(count)}.`);
  }
  const [below, above] = WHOLE_LINE;
  if (lowest) return { centre: below, count, distance: (value) => value, within: (distance) => [below, distance] };
  if (highest) return { centre: above, count, distance: (value) => -value, within: (distance) => [-distance, above] };
  if (!Number.isFinite(nearest)) throw new InputError(`nearest must be a finite number, not ${String(nearest)}.`);
  const [toAxis, fromAxis] = hertz ? [frequencyOf, eigenvalueOf] : [Number, Number];
  return {
    centre: fromAxis(nearest),
    count,
    distance: (value) => Math.abs(toAxis(value) - nearest),
    within: (distance) => [fromAxis(nearest - distance), fromAxis(nearest + distance)],
  };
}

/** The same ranking from an end, if its centre lies beyond the range: distances from far away would lose their digits. */
export function seenFrom(ranking: Ranking, [lower, upper]: Interval): Ranking {
  const { centre, count } = ranking;
  if (lower < centre && centre < upper) return ranking;
  return resolveSelection(centre <= lower ? { lowest: count } : { highest: count }) as Ranking;
}

/** Of ascending values, the half-open range of the wanted ones, or of all if they are too few. Of two as near, the lower wins. */
export function nearestRange(ranking: Ranking, values: readonly number[]): [from: number, to: number] {
  let [from, to] = [0, values.length];
  const { distance, count } = seenFrom(ranking, [values[0], values[to - 1]]);
  while (to - from > count) {
    if (distance(values[from]) > distance(values[to - 1])) from++;
    else to--;
  }
  return [from, to];
}

/** Whether a value that is left out cannot be told from one that is kept. */
export function cutsRepeat(values: readonly number[], bounds: readonly number[], range: readonly number[]): boolean {
  return range.some((cut) => values[cut] - values[cut - 1] <= bounds[cut] + bounds[cut - 1]);
}

export function repeatWarning({ count }: Ranking): string {
  return `Taking exactly ${count} cuts through a repeated eigenvalue: it has more copies than are returned.`;
}
