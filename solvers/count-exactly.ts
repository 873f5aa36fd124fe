/**
 * The number of eigenvalues in a closed interval, by inertia. As in a solve, an eigenvalue whose rounding reaches an end is
 * inside, so an end moves out until its count is exact. The strip that it moves across may hold other eigenvalues, with less
 * rounding. A strip wide enough for that to matter is solved, and those are taken off.
 */
import { InertiaCounts } from "./certify/counts.ts";
import { reaches, roundingMessage, roundingOf, smallRowSize, zeroGap } from "./certify/error-model.ts";
import { METHODS } from "./methods/registry.ts";
import { Declined } from "./numerics/budget.ts";
import type { Context } from "./numerics/context.ts";
import { followPlans } from "./plan/follow.ts";
import { planByFactor } from "./plan/price.ts";
import { DEFAULTS } from "./problem/defaults.ts";
import { resolveSettings } from "./problem/options.ts";
import type { CountEstimate, Interval } from "./problem/types.ts";

/** A strip is solved only if its eigenvectors have at most this many entries. */
const MOST_ENTRIES = 2e7;

interface Strip {
  readonly end: number;
  readonly interval: Interval;
  /** The eigenvalues in it and as far inside the end. */
  readonly count: number;
}

export async function countExactly(
  context: Context,
  interval: Interval,
): Promise<Pick<CountEstimate, "count" | "isExact">> {
  const { total, strips } = await InertiaCounts.using(context, async (counts) => {
    context.report({ stage: "count" });
    const ends = await closedEnds(context, counts, interval);
    return {
      total: await counts.roughlyIn(ends ?? interval),
      strips: ends && (await wideStrips(context, counts, interval, ends)),
    };
  });
  let [count, isExact] = [total, strips !== undefined];
  for (const strip of strips ?? []) {
    const outside = await countOutside(context, strip, interval);
    count -= outside ?? 0;
    if (outside !== undefined) continue;
    isExact = false;
    const cause = roundingMessage(context.pencil, {
      value: strip.end,
      rounding: strip.interval[1] - strip.interval[0],
    });
    context.warn(`The count may include eigenvalues just outside. ${cause}`);
  }
  return { count, isExact };
}

/** The ends, moved out until their counts are exact. If that fails it warns, and gives undefined. */
export async function closedEnds(
  context: Context,
  counts: InertiaCounts,
  interval: Interval,
): Promise<Interval | undefined> {
  try {
    return (await counts.inClosed(interval)).ends;
  } catch (error) {
    if (!(error instanceof Declined)) throw error;
    context.warn(`The count may be wrong. ${error.message}`);
    return undefined;
  }
}

/** A strip is narrow if a solve's own errors are as wide: the default tolerance of the end, or a few hundred roundings. */
async function wideStrips(
  { pencil }: Context,
  counts: InertiaCounts,
  [a, b]: Interval,
  ends: Interval,
): Promise<Strip[]> {
  const strips: Strip[] = [];
  for (const [side, end] of [a, b].entries()) {
    const width = Math.abs(ends[side] - end);
    const size = Math.abs(end) || Math.min(b - a || Number.POSITIVE_INFINITY, smallRowSize(pencil));
    if (!(width > Math.max(DEFAULTS.tolerance * size, zeroGap(roundingOf(pencil, end))))) continue;
    const interval: Interval = side === 0 ? [ends[0], end] : [end, ends[1]];
    strips.push({ end, interval, count: await counts.roughlyIn([end - width, end + width]) });
  }
  return strips;
}

/** The strip's eigenvalues that do not belong to the closed interval. Undefined if they are too many to solve for, or in doubt. */
async function countOutside(
  context: Context,
  { interval: wanted, count }: Strip,
  closed: Interval,
): Promise<number | undefined> {
  if (count * context.pencil.size > MOST_ENTRIES) return undefined;
  const request = { context, settings: resolveSettings({}), wanted, count };
  const plan = await planByFactor(request, METHODS);
  const found = plan && (await followPlans(request, [plan]));
  if (found?.completeness !== "passed") return undefined;
  return found.eigenvalues.filter(
    (value, i) => reaches(wanted, value, 0) && !reaches(closed, value, found.errorBounds[i]),
  ).length;
}
