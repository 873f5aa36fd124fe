/** When the search is finished, and where it goes on until then. */
import { InputError } from "../../../runtime/errors.ts";
import { requireMemory } from "../../../runtime/memory.ts";
import type { Solution } from "../../certify/certify.ts";
import { RESOLVED } from "../../certify/error-model.ts";
import type { Context } from "../../numerics/context.ts";
import { isRanking, nearestRange, type Ranking, seenFrom } from "../../problem/selection.ts";
import type { Interval } from "../../problem/types.ts";
import { bytesOf, type Request } from "../method.ts";
import { ACCURACY } from "./accept.ts";
import type { FoundPairs, Subinterval } from "./found-pairs.ts";

/** The subinterval to work on, and how many of its missing pairs are wanted. */
export interface Target extends Subinterval {
  readonly wanted: number;
}

export interface Goal {
  /** The search spreads from here: −∞ for an interval or the lowest, +∞ for the highest. */
  readonly origin: number;
  readonly count: number;
  /** The pairs that count towards the goal lie in here. */
  readonly span: Interval;
  /** Undefined when the goal is met. */
  next(): Promise<Target | undefined>;
  result(): Pick<Solution, "pairs" | "complete" | "hasMoreCopies">;
}

export async function goalFor({ context, wanted }: Request, found: FoundPairs): Promise<Goal> {
  const goal = await (isRanking(wanted) ? rankingGoal(context, found, wanted) : intervalGoal(found, wanted));
  const advice = "Ask for fewer, or keep slices on disk (cjss solve --checkpoint).";
  requireMemory(bytesOf(context, goal.count), `Holding ${goal.count} eigenvectors`, advice);
  context.report({ expected: goal.count });
  return goal;
}

/** The counts at the ends say how many pairs there are. */
async function intervalGoal(found: FoundPairs, [a, b]: Interval): Promise<Goal> {
  // An end is often an eigenvalue, such as 0, and a margin saves a second count. It never passes 0, where there may be very many.
  const margins = [a, b].map((end) =>
    Math.min(Number.isFinite(b - a) ? 1e-4 * (b - a) : 0, 1e-2 * Math.abs(end) || b - a),
  );
  let { ends, count } = await found.counts.inClosed([a, b], margins);
  return {
    origin: Number.NEGATIVE_INFINITY,
    count,
    span: ends,
    async next(): Promise<Target | undefined> {
      ends = await found.countAround(ends);
      const [first] = found.unfinished(ends);
      return first && { ...first, wanted: first.missing };
    },
    result: () => ({ pairs: found.within(ends), complete: ends }),
  };
}

/** First it finds enough pairs. Then a count just past the last wanted one shows whether any nearer one is missing. */
async function rankingGoal({ pencil }: Context, found: FoundPairs, given: Ranking): Promise<Goal> {
  const [bottom, top] = [await found.counts.near(given.domain[0], -1), await found.counts.near(given.domain[1], 1)];
  const finite = top.below - bottom.below;
  const ranking = seenFrom(given, found.counts.range);
  const { count, domain, distance } = ranking;
  if (count > finite) {
    const [has, asked] = [finite, count].map((number) => Math.floor(number / pencil.copies));
    throw new InputError(`The pencil has only ${has} finite eigenvalues, so ${asked} cannot be found.`);
  }
  const origin = Math.max(ranking.centre, domain[0]);
  /** All nearer values lie in `outer`. If pairs are still missing there, none is missing in `inner`. */
  let [outer, inner] = [domain, domain];

  const nearest = (subintervals: readonly Subinterval[]): Target | undefined => {
    const away = ({ from, to }: Subinterval): number => distance(Math.max(from, Math.min(to, origin)));
    const [first] = subintervals.toSorted((one, other) => away(one) - away(other));
    const left = count - found.within(domain).length;
    return first && { ...first, wanted: Math.min(first.missing, left > 0 ? left : count) };
  };
  return {
    origin,
    count,
    span: domain,
    async next(): Promise<Target | undefined> {
      if (found.within(domain).length < count) return nearest(found.unfinished(domain));
      [outer, inner] = aroundLast(found, ranking);
      if (found.unfinished(outer).length > 0) outer = await found.countAround(outer);
      if (found.unfinished(outer).length === 0) return undefined;
      // Pairs that only tie with the last one need not be found, and there may be very many.
      inner = await found.countAround(inner, -1);
      return inner[0] < inner[1] ? nearest(found.unfinished(inner)) : undefined;
    },
    result: () => withTies(found, outer, inner),
  };
}

/** The interval that reaches the last wanted pair so far, a little wider and a little narrower. */
function aroundLast({ pairs, bounds }: FoundPairs, ranking: Ranking): [outer: Interval, inner: Interval] {
  const values = pairs.map(({ value }) => value);
  const [from, to] = nearestRange(ranking, values);
  const last = ranking.distance(values[from]) > ranking.distance(values[to - 1]) ? from : to - 1;
  const [a, b] = ranking.within(ranking.distance(values[last]));
  // Distances from a finite centre have their own rounding.
  const ofDistances = Number.isFinite(ranking.centre) ? 8 * Number.EPSILON * (b - a) : 0;
  // A wider margin makes it likelier that the count there is exact, and may be as wide as a value's error.
  const least = Math.max(RESOLVED * pairs[last].rounding, ACCURACY.relative * Math.abs(values[last]));
  const margin = 2 * bounds[last] + least + ofDistances;
  const [floor] = ranking.domain;
  return [
    [Math.max(floor, a - margin), b + margin],
    [a === floor ? a : a + margin, b - margin],
  ];
}

/** If pairs are missing between `inner` and `outer`, a found one there may not be the nearest, so its error grows by that width. */
function withTies(
  found: FoundPairs,
  outer: Interval,
  inner: Interval,
): Pick<Solution, "pairs" | "complete" | "hasMoreCopies"> {
  const [pairs, unfinished] = [found.within(outer), found.unfinished(outer)];
  if (unfinished.length === 0) return { pairs, complete: outer };
  const width = Math.max(0, ...[inner[0] - outer[0], outer[1] - inner[1]].filter(Number.isFinite));
  const tied = new Set(pairs.filter(({ value }) => value < inner[0] || value > inner[1]));
  // The bound of a group adds the squares of its errors.
  const share = width / Math.sqrt(tied.size);
  return {
    pairs: pairs.map((pair) => (tied.has(pair) ? { ...pair, error: pair.error + share } : pair)),
    // A missing value may also lie as far away on the other side of the centre. Only one beside a found pair is a copy.
    hasMoreCopies: unfinished.some(({ from, to }) => found.within([from, to]).length > 0),
  };
}
