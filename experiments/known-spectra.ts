import type { Interval } from "../solvers/problem/types.ts";
import { type BoundSetting, separationOf } from "./paper/subspace-bounds.ts";
import type { Cell } from "./types.ts";

/**
 * A small problem for the theory. A Gaussian start block looks the same in every orthonormal basis, so the diagonal
 * matrix of a spectrum stands for all matrices that have it.
 */
export interface KnownProblem {
  /** In [−1, 1], with both ends among them. The wanted ones are simple. */
  readonly eigenvalues: readonly number[];
  readonly interval: Interval;
  readonly moments: number;
}

const WANTED = 16;
const MOMENTS = [2, 4, 8];

const evenly = (count: number, from: number, to: number): number[] =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

export const EVEN_SPECTRUM = "even";

const SPECTRA: Record<string, Omit<KnownProblem, "moments">> = {
  // The ends lie one spacing from their neighbours, as section 5 assumes.
  [EVEN_SPECTRUM]: {
    eigenvalues: [...evenly(40, -1, -0.22), ...evenly(WANTED, -0.18, 0.12), ...evenly(43, 0.16, 1)],
    interval: [-0.2, 0.14],
  },
  "path Laplacian": {
    eigenvalues: evenly(101, Math.PI, 0).map(Math.cos),
    interval: [Math.cos(0.305 * Math.PI), Math.cos(0.145 * Math.PI)],
  },
  "close pairs": {
    eigenvalues: [
      ...evenly(40, -1, 0.25),
      ...evenly(WANTED / 2, 0.34, 0.66).flatMap((value) => [value - 0.001, value + 0.001]),
      ...evenly(44, 0.73, 1),
    ],
    interval: [0.3, 0.7],
  },
};

export function knownCells(): Cell<KnownProblem>[] {
  return Object.entries(SPECTRA).flatMap(([spectrum, problem]) =>
    MOMENTS.map((M) => ({ labels: { spectrum, M }, settings: { ...problem, moments: M } })),
  );
}

/** With the block of Table 6: Mℓ = 1.5 n_ev. */
export function settingOf({ eigenvalues, interval, moments }: KnownProblem): BoundSetting {
  const wanted = eigenvalues.filter((value) => interval[0] < value && value < interval[1]).sort((a, b) => b - a);
  const blockSize = Math.ceil((1.5 * wanted.length) / moments);
  return { interval, wanted, separation: separationOf(interval, eigenvalues), moments, blockSize };
}
