import { type CostModel, costModel, typicalSeconds } from "../../numerics/cost.ts";
import type { Run } from "../../numerics/run.ts";
import { type Density, MomentSampler, precisionFor } from "../../numerics/spectrum/density.ts";
import { type Arc, arcOf } from "../../numerics/spectrum/map.ts";
import type { SearchWindow } from "../../numerics/window.ts";
import type { Settings } from "../../problem/options.ts";
import type { Interval } from "../../problem/types.ts";

/** Vectors from different slices are less orthogonal, so up to this count an interval stays whole unless asked. */
const LARGEST_WHOLE_COUNT = 600;
/** Neighbours overlap by this part of the narrower one, on each side of the cut. */
const OVERLAP = 0.01;
/** Relative to ‖A‖: narrower slices would overlap by no more than the errors of their eigenvalues. */
const NARROWEST_SLICE = 1e-7;
const CELLS_PER_SLICE = 64;

/** Plain JSON. */
export interface SlicePlan {
  readonly interval: Interval;
  /** Ascending. Each overlaps the next a little, and the merge makes the exact cut at a gap in the overlap. */
  readonly slices: Interval[];
  /** Products that the planning took. */
  readonly matvecs: number;
}

export function wholePlan(interval: Interval, matvecs: number): SlicePlan {
  const finite = (x: number): number => Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, x));
  const whole: Interval = [finite(interval[0]), finite(interval[1])];
  return { interval: whole, slices: [whole], matvecs };
}

/** Cuts the interval into parts of about equal work, as many as asked or as the cost model prefers. */
export async function cutInterval(
  run: Run,
  window: SearchWindow,
  interval: Interval,
  settings: Settings,
): Promise<SlicePlan> {
  const { map, spectrum } = window;
  const arc = arcOf(map, interval);
  const cost = costModel(run);
  const asked = settings.slices ?? (settings.adaptive ? cheapestCount(run, window, arc, settings) : 1);
  if (asked === 1) return wholePlan(interval, run.operator.matvecs);
  const width = Math.min(interval[1], spectrum.bounds[1]) - Math.max(interval[0], spectrum.bounds[0]);
  const isResolved = window.density.degree * (arc[1] - arc[0]) >= 8;
  if (!isResolved || width < asked * NARROWEST_SLICE * spectrum.norm) {
    run.warn("The interval holds too little of the spectrum to be sliced.");
    return wholePlan(interval, run.operator.matvecs);
  }

  // Degree × width = 8 for each slice places the cuts well enough, and finer than the eigenvalues is of no use.
  const parts = Math.min(asked, 1 + window.density.count(arc) / 8);
  const degree = Math.min(Math.ceil((8 * parts) / (arc[1] - arc[0])), Math.ceil(parts * window.density.degree));
  const sampler = new MomentSampler(run, spectrum, 16, precisionFor(spectrum, interval));
  const angles = balancedCuts(await sampler.sample(Math.max(32, degree)), arc, asked, cost);

  const { interval: whole } = wholePlan(interval, 0);
  const edges = [arc[1], ...angles.reverse(), arc[0]].map((theta) => map.center + map.halfWidth * Math.cos(theta));
  const overlap = (i: number): number => OVERLAP * Math.min(edges[i] - edges[i - 1], edges[i + 1] - edges[i]);
  const last = edges.length - 1;
  const slices = edges
    .slice(1)
    .map(
      (_, i): Interval => [
        i === 0 ? whole[0] : edges[i] - overlap(i),
        i + 1 === last ? whole[1] : edges[i + 1] + overlap(i + 1),
      ],
    );
  return { interval: whole, slices, matvecs: run.operator.matvecs };
}

/** Narrower slices need higher degrees but less orthogonalisation. */
function cheapestCount(run: Run, window: SearchWindow, arc: Arc, settings: Settings): number {
  const count = window.density.count(arc);
  const isCluster = window.density.count(window.arc) > 1.5 * count;
  if (count <= LARGEST_WHOLE_COUNT || isCluster || settings.startBlock) return 1;
  const cost = costModel(run);
  const seconds = (slices: number): number => slices * typicalSeconds(cost, count / slices, (arc[1] - arc[0]) / slices);
  let slices = 1;
  while (seconds(slices + 1) < 0.995 * seconds(slices)) slices++;
  return settings.method === "auto" && cost.eigen(run.operator.size) < seconds(slices) ? 1 : slices;
}

/**
 * The ascending angles between slices of equal work. An eigenvalue costs more where they crowd, since the degree follows
 * their density; so each cell is charged what its eigenvalues would cost in a slice of the mean count at its density.
 */
function balancedCuts(density: Density, [from, to]: Arc, slices: number, cost: CostModel): number[] {
  const cells = CELLS_PER_SLICE * slices;
  const step = (to - from) / cells;
  const meanCount = 1 + density.count([from, to]) / slices;
  const work = [0];
  for (let cell = 0; cell < cells; cell++) {
    const count = density.count([from + cell * step, from + (cell + 1) * step]) + 1 / CELLS_PER_SLICE;
    work.push(work[cell] + (count / meanCount) * typicalSeconds(cost, meanCount, (step * meanCount) / count));
  }
  const cuts: number[] = [];
  for (let slice = 1, cell = 0; slice < slices; slice++) {
    const latest = cells - (slices - slice);
    do cell++;
    while (cell < latest && work[cell] < (work[cells] * slice) / slices);
    cuts.push(from + cell * step);
  }
  return cuts;
}
