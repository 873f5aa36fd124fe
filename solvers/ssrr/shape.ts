import type { Problem } from "../eigensolver.ts";
import { widen } from "../spectrum/map.ts";
import type { Target } from "../target.ts";

export interface Shape {
  readonly moments: number;
  readonly blockSize: number;
  readonly subspace: number;
}

/** M and ℓ for a search space of `needed()` vectors and about `usualMoments`. */
export type ShapeRule = (usualMoments: number, needed: () => number, leastColumns?: () => number) => Shape;

/** The kernels work on this many columns at once. */
const COLUMNS_PER_LINE = 8;

/** The caller's sizes where they are given and large enough, and else sizes from the estimated count. */
export function shapeRule(problem: Problem): ShapeRule {
  const { settings, target, round } = problem;
  const asked = settings.moments && settings.blockSize ? settings.moments * settings.blockSize : settings.subspace;
  if (asked === undefined || round > 0) return estimatedShapes(problem);
  if (settings.adaptive && asked < 1.1 * target.density.generousCount(target.arc)) return estimatedShapes(problem);
  return (usualMoments) =>
    shapeOf(problem, asked, settings.blockSize ?? Math.ceil(asked / (settings.moments ?? usualMoments)));
}

/** Each later round doubles the block, for clusters, and enlarges the space, for a count that was too low. */
function estimatedShapes(problem: Problem): ShapeRule {
  const { settings, target, locked, round } = problem;
  // The moments vary too little across a small part of the window to tell its eigenvalues apart; the block has to.
  const crowd = Math.max(
    0.6 * target.density.densestCell(target.arc, 16),
    1.1 * target.density.densestCell(target.arc, 128),
  );
  const leastBlock = Math.max(crowd - locked.columns, COLUMNS_PER_LINE * 2 ** round);
  return (usualMoments, needed, leastColumns) => {
    const subspace = Math.max(needed() - locked.columns, 16) * 1.5 ** round;
    const given = round === 0 && settings.moments === undefined ? settings.blockSize : undefined;
    if (given !== undefined && subspace <= 16 * given) return shapeOf(problem, subspace, given);
    const columns = Math.max(leastBlock, leastColumns?.() ?? 0, subspace / (settings.moments ?? usualMoments));
    return shapeOf(problem, subspace, COLUMNS_PER_LINE * Math.ceil(columns / COLUMNS_PER_LINE));
  };
}

/** The paper's 1.5 times the count, or all that a filter lets through within `reach` widths of the window. */
export function paperSubspace({ arc, density }: Target, reach: number): number {
  const surroundings = widen(arc, reach * (arc[1] - arc[0]));
  return Math.max(1.5 * density.generousCount(arc), density.generousCount(surroundings)) + 8;
}

function shapeOf({ settings }: Problem, subspace: number, blockSize: number): Shape {
  const moments = settings.moments ?? Math.ceil(subspace / blockSize);
  return { moments, blockSize, subspace: moments * blockSize };
}
