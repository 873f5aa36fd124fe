import type { Problem } from "../eigensolver.ts";

export interface Shape {
  readonly moments: number;
  readonly blockSize: number;
  readonly subspace: number;
}

/** The kernels work on this many columns at once. */
const COLUMNS_PER_LINE = 8;

/**
 * M and ℓ from the caller's options, and else for a search space of `needed()` vectors and about `usualMoments`.
 * Each later round doubles the block, for clusters, and enlarges the space, for a count that was too low.
 */
export function chooseShape(problem: Problem, usualMoments: number, needed: () => number): Shape {
  const { run, settings, target, locked, round } = problem;
  const mostMoments = settings.moments ?? usualMoments;
  const asked = settings.moments && settings.blockSize ? settings.moments * settings.blockSize : settings.subspace;
  const isTooSmall = (): boolean => asked !== undefined && asked < 1.1 * target.density.generousCount(target.arc);
  const grows = asked === undefined || round > 0 || (settings.adaptive && isTooSmall());
  if (grows && asked !== undefined)
    run.warn(`A subspace of ${asked} is too small for this interval, so it was enlarged.`);
  const subspace = grows ? Math.max(needed() - locked.columns, 16) * 1.5 ** round : asked;

  const fitted = grows
    ? COLUMNS_PER_LINE * Math.ceil(subspace / mostMoments / COLUMNS_PER_LINE)
    : Math.ceil(subspace / mostMoments);
  const keepsBlock =
    settings.blockSize !== undefined &&
    round === 0 &&
    (!grows || (!settings.moments && subspace <= 16 * settings.blockSize));
  const blockSize = keepsBlock
    ? (settings.blockSize ?? 0)
    : Math.max(fitted, round > 0 ? COLUMNS_PER_LINE * 2 ** round : 1);
  const moments = settings.moments ?? Math.ceil(subspace / blockSize);
  return { moments, blockSize, subspace: moments * blockSize };
}
