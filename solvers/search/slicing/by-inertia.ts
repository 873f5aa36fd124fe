import type { Request } from "../../methods/eigensolver.ts";
import { InertiaCounts } from "../../numerics/inertia/counts.ts";
import { bracket, enclose, equalCuts } from "../../numerics/inertia/locate.ts";
import { ShiftedPencil } from "../../numerics/inertia/shifted-pencil.ts";
import { isRanking } from "../../problem/selection.ts";
import { overlapping, type SlicePlan } from "./plan.ts";

/** Keeping every pair orthogonal to all others grows with the square of the count, so more are sliced unasked. */
const LARGEST_WHOLE_COUNT = 1500;
const PAIRS_PER_SLICE = 600;
/** Beside their own size and the smallest row's: narrower slices would overlap by no more than their values' errors. */
const NARROWEST_SLICE = 1e-7;

/** Cuts what is wanted into parts of about equal counts. Each further attempt encloses twice as many pairs. */
export async function cutByInertia(
  { run, settings, wanted, count }: Request,
  attempt: number,
): Promise<SlicePlan | undefined> {
  const mayBeMany = count > (isRanking(wanted) ? 1 : 0.5) * LARGEST_WHOLE_COUNT;
  if ((settings.slices ?? (settings.adaptive && mayBeMany ? 2 : 1)) === 1) return undefined;
  return ShiftedPencil.using(run, async (shifted) => {
    const counts = new InertiaCounts(run, shifted);
    const interval = isRanking(wanted)
      ? await enclose(counts, { ...wanted, count: wanted.count * 2 ** attempt })
      : wanted;
    const [from, to] = await bracket(counts, interval);
    const total = await counts.between([from, to]);
    const slices = settings.slices ?? (total > LARGEST_WHOLE_COUNT ? Math.ceil(total / PAIRS_PER_SLICE) : 1);
    if (slices === 1) return undefined;

    const isApart = (a: number, b: number): boolean =>
      b - a > NARROWEST_SLICE * (Math.abs(b) + shifted.scales.smallest);
    const edges = [from];
    for (const cut of await equalCuts(counts, [from, to], Math.min(slices, total))) {
      if (isApart(edges[edges.length - 1], cut) && isApart(cut, to)) edges.push(cut);
    }
    if (edges.length > 1)
      return { ...overlapping(interval, [...edges, to]), matvecs: run.operator.matvecs, route: "factorisation" };
    run.warn("The interval holds too little of the spectrum to be sliced.");
    return undefined;
  });
}
