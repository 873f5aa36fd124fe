/** When the search by shifts is finished, and where it goes on until then. */
import { InputError } from "../../../matrix/errors.ts";
import { requireMemory } from "../../../matrix/memory.ts";
import type { Run } from "../../numerics/run.ts";
import { nearestRange, type Ranking, seenFrom } from "../../problem/selection.ts";
import type { Interval } from "../../problem/types.ts";
import type { Gap, Ledger } from "./ledger.ts";
import { belowZero, type Hint } from "./place.ts";

/** The counts at an interval's ends lie this many slacks outside it. */
const END_SLACKS = 16;

export interface Goal {
  /** The search spreads from here. */
  readonly origin: number;
  readonly count: number;
  /** Every eigenvalue in here is found, but for further copies of the last one wanted. */
  complete: Interval;
  /** Where such copies are left: the values outside this may belong to any of them. */
  unique?: Interval;
  /** The gap to work on, and how many of its pairs are wanted. Undefined when none is. */
  next(hints: readonly Hint[]): Promise<[gap: Gap, wanted: number] | undefined>;
}

function nearestTo(origin: number, gaps: readonly Gap[], distance = (value: number) => Math.abs(value - origin)): Gap {
  if (!Number.isFinite(origin)) return gaps[origin < 0 ? 0 : gaps.length - 1];
  const distanceOf = ({ from, to }: Gap): number => distance(Math.max(from, Math.min(to, origin)));
  return gaps.reduce((best, gap) => (distanceOf(gap) < distanceOf(best) ? gap : best));
}

function expect(run: Run, count: number): void {
  const advice = "Ask for fewer, or keep slices on disk (cjss solve --checkpoint).";
  requireMemory(8 * run.pencil.size * count, `Holding ${count} eigenvectors`, advice);
  run.report({ expected: count });
}

export async function intervalGoal(run: Run, ledger: Ledger, [a, b]: Interval): Promise<Goal> {
  const { counts } = ledger;
  // A crowd of zeros may lie just outside, so an end is never moved far towards zero.
  const ample = (end: number): number =>
    Math.min(Number.isFinite(b - a) ? 1e-4 * (b - a) : 0, 1e-2 * Math.abs(end) || b - a);
  // A narrow interval must leave its shift room to stay clear of the factor's rounding.
  const slacks = END_SLACKS * (b - a < 1e-6 * Math.abs(a) ? counts.shifted.coarseness : 1);
  const ends: Interval = [await counts.pastEnd(a, -1, slacks, ample(a)), await counts.pastEnd(b, 1, slacks, ample(b))];
  const count = await counts.between(ends);
  expect(run, count);
  // An interval that reaches far below zero is usually empty there.
  const zero = belowZero(counts.shifted);
  if (zero !== undefined && zero < b && a < -b && ledger.openGaps(ends).length > 0) await counts.below(zero);
  const goal: Goal = {
    origin: Number.NEGATIVE_INFINITY,
    count,
    complete: ends,
    async next(): Promise<[Gap, number] | undefined> {
      goal.complete = await ledger.countAround(goal.complete);
      const [gap] = ledger.openGaps(goal.complete);
      return gap && [gap, gap.missing];
    },
  };
  return goal;
}

export async function rankingGoal(run: Run, ledger: Ledger, given: Ranking): Promise<Goal> {
  const ranking = seenFrom(given, ledger.counts.shifted.range);
  const { count, distance, domain } = ranking;
  const centre = Math.max(ranking.centre, domain[0]);
  const finite = await ledger.counts.between(domain);
  if (count > finite) {
    const [has, asked] = [finite, count].map((number) => Math.floor(number / run.pencil.copies));
    throw new InputError(`The pencil has only ${has} finite eigenvalues, so ${asked} cannot be found.`);
  }
  const found = (): number => ledger.foundIn(domain).length;
  expect(run, count);

  const workOn = (gaps: readonly Gap[]): [Gap, number] | undefined => {
    if (gaps.length === 0) return undefined;
    const left = count - found();
    const isTwoSided = Number.isFinite(ranking.centre) && found() > 0;
    const gap = nearestTo(centre, gaps, distance);
    return [gap, Math.min(gap.missing, left <= 0 ? count : isTwoSided ? Math.ceil(left / 2) + 4 : left)];
  };
  const goal: Goal = {
    origin: centre,
    count,
    complete: domain,
    async next(hints): Promise<[Gap, number] | undefined> {
      if (found() < count) return workOn(ledger.openGaps(domain));
      const [outer, inner] = aroundLast(ledger, ranking);
      const isInside = ({ from, to }: Gap, [a, b]: Interval): boolean => a <= from && to <= b;
      const hasHint = ({ from, to }: Gap): boolean =>
        hints.some(
          ({ value, error }) => Math.max(from, inner[0]) < value - error && value + error < Math.min(to, inner[1]),
        );
      // Each count is a factorisation, so what is known to be missing comes first.
      const known = ledger.openGaps(outer).filter((gap) => isInside(gap, inner) || hasHint(gap));
      if (known.length > 0) return workOn(known);
      goal.complete = ledger.openGaps(outer).length > 0 ? await ledger.countAround(outer) : outer;
      if (ledger.openGaps(goal.complete).length === 0) return undefined;
      // If all that is missing ties with the last value, there is no need to find it.
      const unique = await ledger.countAround(inner, -1);
      const nearer = unique[0] < unique[1] ? ledger.openGaps(unique) : [];
      if (nearer.length === 0) goal.unique = unique;
      return workOn(nearer);
    },
  };
  return goal;
}

/** The interval that reaches the last wanted pair so far, a little wider and a little narrower. */
function aroundLast(ledger: Ledger, ranking: Ranking): [outer: Interval, inner: Interval] {
  const values = ledger.pairs.map(({ value }) => value);
  const [from, to] = nearestRange(ranking, values);
  const last = ranking.distance(values[from]) > ranking.distance(values[to - 1]) ? from : to - 1;
  const [a, b] = ranking.within(ranking.distance(values[last]));
  const margin = 2 * ledger.uncertainty(last) + (Number.isFinite(ranking.centre) ? 8 * Number.EPSILON * (b - a) : 0);
  const [floor] = ranking.domain;
  return [
    [Math.max(floor, a - margin), b + margin],
    [a === floor ? a : a + margin, b - margin],
  ];
}
