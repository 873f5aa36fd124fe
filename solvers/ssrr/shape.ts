import type { Problem } from "../eigensolver.ts";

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
  if (asked === undefined) return estimatedShapes(problem);
  if (round > 0 || (settings.adaptive && asked < 1.1 * target.density.generousCount(target.arc))) {
    return estimatedShapes(problem);
  }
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

function shapeOf({ settings }: Problem, subspace: number, blockSize: number): Shape {
  const moments = settings.moments ?? Math.ceil(subspace / blockSize);
  return { moments, blockSize, subspace: moments * blockSize };
}
