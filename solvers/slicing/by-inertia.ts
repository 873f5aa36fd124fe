/** Finds places in the spectrum by bisection on the counts. Only the counts at the cuts need to be exact. */
import { InertiaCounts } from "../certify/counts.ts";
import { LEAST_STEP } from "../certify/error-model.ts";
import type { Context } from "../numerics/context.ts";
import type { RowScales } from "../numerics/row-scales.ts";
import { isRanking, type Ranking, seenFrom, type Wanted, WHOLE_LINE } from "../problem/selection.ts";
import type { Interval } from "../problem/types.ts";
import { overlapping, type SlicePlan } from "./plan.ts";

/** Keeping every pair orthogonal to all others grows with the square of the count, so more are sliced unasked. */
const LARGEST_WHOLE_COUNT = 1500;
const PAIRS_PER_SLICE = 600;
/** In roundings. Narrower slices would overlap by no more than the errors of their values. */
const NARROWEST_SLICE = 1e7;
const MOST_HALVINGS = 24;

/** Cuts what is wanted into parts of about equal counts: as many as `asked`, or as many as about `count` pairs call for. */
export async function cutByInertia(
  context: Context,
  wanted: Wanted,
  count: number,
  asked: number | undefined,
): Promise<SlicePlan | undefined> {
  const mayBeMany = count > (isRanking(wanted) ? 1 : 0.5) * LARGEST_WHOLE_COUNT;
  if (asked === 1 || (asked === undefined && !mayBeMany)) return undefined;
  return InertiaCounts.using(context, async (counts) => {
    const interval = isRanking(wanted) ? (await counts.inClosed(await enclose(counts, wanted))).ends : wanted;
    const [from, to] = await bracket(counts, interval);
    const total = await counts.roughlyIn([from, to]);
    const slices = asked ?? (total > LARGEST_WHOLE_COUNT ? Math.ceil(total / PAIRS_PER_SLICE) : 1);
    if (slices === 1) return undefined;

    const edges = [from];
    for (const cut of await equalCuts(counts, [from, to], Math.min(slices, total))) {
      const { at } = await counts.factoriseNear(cut, 1);
      if (Math.min(at - edges[edges.length - 1], to - at) > NARROWEST_SLICE * counts.rounding) edges.push(at);
    }
    if (edges.length > 1)
      return { ...overlapping(interval, [...edges, to]), matvecs: context.operator.matvecs, route: "factorisation" };
    context.warn("The interval holds too little of the spectrum to be sliced.");
    return undefined;
  });
}

/** The part of the interval that may hold eigenvalues, with finite ends. */
export async function bracket(counts: InertiaCounts, [a, b]: Interval): Promise<Interval> {
  const { largest } = counts.shifted.scales;
  const reach = async (end: number, side: number): Promise<number> => {
    if (Math.abs(end) <= largest) return end;
    const total = await counts.roughlyBelow(side * Number.POSITIVE_INFINITY);
    let at = side * (largest || 1);
    while (side * at < side * end && (await counts.roughlyBelow(at)) !== total) at *= 4;
    return side * Math.min(side * at, side * end);
  };
  const lower = await reach(Math.max(a, counts.range[0]), -1);
  return [lower, Math.max(lower, await reach(Math.min(b, counts.range[1]), 1))];
}

/** Halves the logarithm, since a spectrum may span many decades. Well below the size of the smallest rows it halves the width. */
export function logarithmicMiddle({ smallest }: RowScales, from: number, to: number): number {
  const unit = 1e-3 * smallest + LEAST_STEP;
  return unit * Math.sinh((Math.asinh(from / unit) + Math.asinh(to / unit)) / 2);
}

/** The least x that it tries with count(x) ≥ wanted, once that is within `excess` of it. */
async function bisect(
  { shifted }: InertiaCounts,
  count: (x: number) => Promise<number>,
  [from, to]: Interval,
  { wanted, excess }: Record<"wanted" | "excess", number>,
): Promise<number> {
  let [low, high] = [from, to];
  for (let halving = 0; halving < MOST_HALVINGS; halving++) {
    const middle = logarithmicMiddle(shifted.scales, low, high);
    if (!(low < middle && middle < high)) break;
    const found = await count(middle);
    if (found < wanted) low = middle;
    else high = middle;
    if (found >= wanted && found <= wanted + excess) break;
  }
  return high;
}

/** Points that cut a finite interval into parts of about equal counts. A repeated eigenvalue can make some coincide. */
async function equalCuts(counts: InertiaCounts, interval: Interval, parts: number): Promise<number[]> {
  const [first, share] = [await counts.roughlyBelow(interval[0]), (await counts.roughlyIn(interval)) / parts];
  const cuts: number[] = [];
  // Each bisection starts on the same interval, so it finds its first counts known.
  for (let part = 1; part < parts; part++) {
    const wanted = Math.max(first + 1, Math.round(first + (part - 0.1) * share));
    cuts.push(await bisect(counts, (x) => counts.roughlyBelow(x), interval, { wanted, excess: 0.2 * share }));
  }
  return cuts;
}

/** An interval that holds the wanted eigenvalues, and not many more. */
async function enclose(counts: InertiaCounts, given: Ranking): Promise<Interval> {
  const spectrum = await bracket(counts, WHOLE_LINE);
  const { distance, within, centre, count } = seenFrom(given, spectrum);
  const reaches = spectrum.map(distance);
  const span: Interval = [Number.isFinite(centre) ? 0 : Math.min(...reaches), Math.max(...reaches)];
  const goal = { wanted: count + 1, excess: 0.1 * count + 4 };
  return within(await bisect(counts, (reach) => counts.roughlyIn(within(reach)), span, goal));
}
