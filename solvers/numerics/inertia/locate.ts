/** Finding places in the spectrum by bisection on the counts. */
import { type Ranking, seenFrom } from "../../problem/selection.ts";
import type { Interval } from "../../problem/types.ts";
import type { InertiaCounts } from "./counts.ts";
import { LEAST_STEP } from "./shifted-pencil.ts";

const MOST_HALVINGS = 24;

/** The part of the interval that may hold eigenvalues, with finite ends. */
export async function bracket(counts: InertiaCounts, [a, b]: Interval): Promise<Interval> {
  const { range, scales } = counts.shifted;
  const reach = async (end: number, side: number): Promise<number> => {
    if (Math.abs(end) <= scales.largest) return end;
    const total = await counts.below(side * Number.POSITIVE_INFINITY);
    let at = side * (scales.largest || 1);
    while (side * at < side * end && (await counts.below(at)) !== total) at *= 4;
    return side * Math.min(side * at, side * end);
  };
  const lower = await reach(Math.max(a, range[0]), -1);
  return [lower, Math.max(lower, await reach(Math.min(b, range[1]), 1))];
}

/**
 * The least x that it tries with count(x) ≥ wanted, once that is within `excess` of it. The halving is in the logarithm
 * beyond `unit`, since a spectrum may span many decades.
 */
async function bisect(
  count: (x: number) => Promise<number>,
  [from, to]: Interval,
  { wanted, excess, unit }: Record<"wanted" | "excess" | "unit", number>,
): Promise<number> {
  let [low, high] = [from, to];
  for (let halving = 0; halving < MOST_HALVINGS; halving++) {
    const middle = unit * Math.sinh((Math.asinh(low / unit) + Math.asinh(high / unit)) / 2);
    if (!(low < middle && middle < high)) break;
    const found = await count(middle);
    if (found < wanted) low = middle;
    else high = middle;
    if (found >= wanted && found <= wanted + excess) break;
  }
  return high;
}

function unitOf({ shifted }: InertiaCounts): number {
  return 1e-3 * shifted.scales.smallest + LEAST_STEP;
}

/** Points that cut a finite interval into parts of about equal counts. A repeated eigenvalue can make some coincide. */
export async function equalCuts(counts: InertiaCounts, [from, to]: Interval, parts: number): Promise<number[]> {
  const [first, share] = [await counts.below(from), (await counts.between([from, to])) / parts];
  const cuts: number[] = [];
  for (let part = 1; part < parts; part++) {
    const wanted = Math.max(first + 1, Math.round(first + (part - 0.1) * share));
    const known = counts.points.filter(({ at }) => from <= at && at <= to);
    const around: Interval = [
      known.findLast(({ below }) => below < wanted)?.at ?? from,
      known.find(({ below }) => below >= wanted)?.at ?? to,
    ];
    cuts.push(await bisect((x) => counts.below(x), around, { wanted, excess: 0.2 * share, unit: unitOf(counts) }));
  }
  return cuts;
}

/** An interval that holds the wanted eigenvalues, and not many more. */
export async function enclose(counts: InertiaCounts, given: Ranking): Promise<Interval> {
  const spectrum = await bracket(counts, [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY]);
  const { distance, within, centre, count } = seenFrom(given, spectrum);
  const reaches = spectrum.map(distance);
  const span: Interval = [Number.isFinite(centre) ? 0 : Math.min(...reaches), Math.max(...reaches)];
  const goal = { wanted: count + 1, excess: 0.1 * count + 4, unit: unitOf(counts) };
  return within(await bisect((reach) => counts.between(within(reach)), span, goal));
}
