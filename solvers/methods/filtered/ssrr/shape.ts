import { widen } from "../../../numerics/spectrum/map.ts";
import type { Round } from "../round.ts";
import type { SearchWindow } from "../window.ts";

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
export function shapeRule(round: Round): ShapeRule {
  const { settings, window, index, isFixed } = round;
  const asked = settings.moments && settings.blockSize ? settings.moments * settings.blockSize : settings.subspace;
  if (asked === undefined || index > 0) return estimatedShapes(round);
  if (!isFixed && asked < 1.1 * window.density.generousCount(window.arc)) return estimatedShapes(round);
  return (usualMoments) =>
    shapeOf(round, asked, settings.blockSize ?? Math.ceil(asked / (settings.moments ?? usualMoments)));
}

/** Each later round doubles the block, for clusters, and enlarges the space, for a count that was too low. */
function estimatedShapes(round: Round): ShapeRule {
  const { settings, window, locked, index } = round;
  // The moments vary too little across a small part of the window to tell its eigenvalues apart; the block has to.
  const densest = Math.max(
    0.6 * window.density.densestCell(window.arc, 16),
    1.1 * window.density.densestCell(window.arc, 128),
  );
  const leastBlock = Math.max(densest - locked.columns, COLUMNS_PER_LINE * 2 ** index);
  return (usualMoments, needed, leastColumns) => {
    const subspace = Math.max(needed() - locked.columns, 16) * 1.5 ** index;
    const given = index === 0 && settings.moments === undefined ? settings.blockSize : undefined;
    if (given !== undefined && subspace <= 16 * given) return shapeOf(round, subspace, given);
    const columns = Math.max(leastBlock, leastColumns?.() ?? 0, subspace / (settings.moments ?? usualMoments));
    return shapeOf(round, subspace, COLUMNS_PER_LINE * Math.ceil(columns / COLUMNS_PER_LINE));
  };
}

/** The paper's 1.5 times the count, or all that a filter lets through within `reach` widths of the window. */
export function paperSubspace({ arc, density }: SearchWindow, reach: number): number {
  const surroundings = widen(arc, reach * (arc[1] - arc[0]));
  return Math.max(1.5 * density.generousCount(arc), density.generousCount(surroundings)) + 8;
}

function shapeOf({ settings }: Round, subspace: number, blockSize: number): Shape {
  const moments = settings.moments ?? Math.ceil(subspace / blockSize);
  return { moments, blockSize, subspace: moments * blockSize };
}
