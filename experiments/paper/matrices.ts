import type { Interval } from "../../solvers/problem/types.ts";

/** A matrix and an interval, with the properties that Table 2 lists. */
export interface MatrixProperties {
  readonly name: string;
  readonly size: number;
  readonly nonzeros: number;
  readonly spectrum: Interval;
  readonly interval: Interval;
  /** n_ev, the eigenvalues in the interval. */
  readonly count: number;
}

/** Table 2 as the paper prints it. */
export const PAPER_MATRICES: readonly MatrixProperties[] = [
  { name: "SiH4", size: 5041, nonzeros: 171903, spectrum: [-0.9956, 36.79], interval: [3.7, 4.7], count: 115 },
  { name: "SiNa", size: 5743, nonzeros: 198787, spectrum: [-0.7042, 25.62], interval: [2, 2.8], count: 134 },
  { name: "delaunay_n13", size: 8192, nonzeros: 49094, spectrum: [-3.564, 6.457], interval: [2.4, 2.8], count: 214 },
  { name: "benzene", size: 8219, nonzeros: 242669, spectrum: [-0.7297, 58.4], interval: [4, 5.1], count: 115 },
  { name: "stokes64", size: 12546, nonzeros: 140034, spectrum: [-1.696e-3, 3.998], interval: [1.9, 2.1], count: 232 },
  { name: "Pres_Poisson", size: 14822, nonzeros: 715804, spectrum: [1.278e-5, 26.03], interval: [10, 12], count: 25 },
  { name: "Si10H16", size: 17077, nonzeros: 875923, spectrum: [-1.149, 36.93], interval: [3.7, 4.7], count: 371 },
  { name: "brainpc2", size: 27607, nonzeros: 179395, spectrum: [-2000, 4465], interval: [-10, 10], count: 88 },
  { name: "rgg_n_2_15_s0", size: 32768, nonzeros: 320480, spectrum: [-5.119, 17.36], interval: [10, 11], count: 221 },
  { name: "SiO", size: 33401, nonzeros: 1317655, spectrum: [-1.675, 84.32], interval: [2, 4], count: 332 },
];

export const PAPER_MATRIX_NAMES: readonly string[] = PAPER_MATRICES.map(({ name }) => name);

/** The paper's row for this problem. A namesake, or another interval, has none. */
export function inPaper({ name, size, nonzeros, interval }: MatrixProperties): MatrixProperties | undefined {
  return PAPER_MATRICES.find(
    (row) =>
      row.name === name &&
      row.size === size &&
      row.nonzeros === nonzeros &&
      row.interval.every((end, side) => end === interval[side]),
  );
}
