/** Tables 3 to 6 as the paper prints them. They are shown and compared; no solver sees them. */
import type { MomentBasis } from "../../solvers/problem/types.ts";
import { inPaper, type MatrixProperties, PAPER_MATRIX_NAMES } from "./matrices.ts";

export type DegreeRule = "constant" | "changing";

/** The columns of Tables 3 and 4. */
export const CONDITIONING_MATRICES: readonly string[] = PAPER_MATRIX_NAMES.slice(0, 5);

type ByMomentsAndBasis = Record<number, Record<MomentBasis, readonly number[]>>;

const CONDITION_NUMBERS: ByMomentsAndBasis = {
  4: {
    monomial: [2.5e10, 2.1e10, 3.6e8, 1.9e11, 5.6e7],
    scaled: [1.8e5, 2.0e5, 2.6e4, 3.4e5, 9.5e3],
    chebyshev: [5.7e4, 5.3e4, 7.8e3, 1.2e5, 3.4e3],
  },
  8: {
    monomial: [7.0e15, 6.0e15, 5.7e15, 4.4e15, 2.1e14],
    scaled: [7.8e6, 6.6e6, 9.5e5, 2.0e7, 3.6e5],
    chebyshev: [1.2e5, 1.1e5, 1.2e4, 3.3e5, 5.3e3],
  },
  16: {
    monomial: [6.6e16, 5.1e16, 8.1e22, 2.0e16, 7.0e28],
    scaled: [7.7e9, 8.6e9, 6.7e9, 2.6e10, 1.6e10],
    chebyshev: [1.8e5, 2.0e5, 1.8e5, 5.4e5, 3.8e5],
  },
};

const FULL_RANKS = [176, 208, 336, 176, 352];
const RANKS: ByMomentsAndBasis = {
  4: { monomial: FULL_RANKS, scaled: FULL_RANKS, chebyshev: FULL_RANKS },
  8: { monomial: [134, 163, 296, 132, 344], scaled: FULL_RANKS, chebyshev: FULL_RANKS },
  16: { monomial: [88, 104, 168, 79, 176], scaled: FULL_RANKS, chebyshev: FULL_RANKS },
};

export function paperConditioning(
  problem: MatrixProperties,
  moments: number,
  basis: MomentBasis,
): { condition: number; rank: number } | undefined {
  const column = CONDITIONING_MATRICES.indexOf(problem.name);
  if (column < 0 || !inPaper(problem)) return undefined;
  return { condition: CONDITION_NUMBERS[moments][basis][column], rank: RANKS[moments][basis][column] };
}

export const TABLE5_MATRIX = "stokes64";

export interface PaperTable5Cell {
  readonly degree: number;
  readonly iterations: number;
  readonly residual: number;
  readonly totalMvs: number;
}

const TABLE5: Record<DegreeRule, Record<number, PaperTable5Cell>> = {
  constant: {
    1: { degree: 310, iterations: 5, residual: 1.34e-12, totalMvs: 642345.0 },
    2: { degree: 310, iterations: 5, residual: 1.49e-12, totalMvs: 345798.8 },
    4: { degree: 310, iterations: 5, residual: 9.7e-13, totalMvs: 197525.7 },
    8: { degree: 310, iterations: 5, residual: 2.84e-12, totalMvs: 123389.1 },
    16: { degree: 310, iterations: 12, residual: 6.92e-11, totalMvs: 207169.9 },
  },
  changing: {
    1: { degree: 211, iterations: 8, residual: 3.0e-11, totalMvs: 700433.8 },
    2: { degree: 212, iterations: 8, residual: 1.71e-11, totalMvs: 379261.0 },
    4: { degree: 220, iterations: 8, residual: 1.88e-11, totalMvs: 225104.7 },
    8: { degree: 259, iterations: 7, residual: 3.3e-12, totalMvs: 144730.8 },
    16: { degree: 433, iterations: 5, residual: 3.73e-12, totalMvs: 119872.4 },
  },
};

export function paperTable5(problem: MatrixProperties, moments: number, rule: DegreeRule): PaperTable5Cell | undefined {
  return inPaper(problem)?.name === TABLE5_MATRIX ? TABLE5[rule][moments] : undefined;
}

export interface PaperTable6Cell {
  readonly ssrrMvs: number;
  readonly cjMvs: number;
  readonly speedup: number;
}

const cell = (ssrrMvs: number, cjMvs: number, speedup: number): PaperTable6Cell => ({ ssrrMvs, cjMvs, speedup });

const TABLE6: Record<string, Record<number, PaperTable6Cell>> = {
  SiH4: { 4: cell(1.1e6, 2.1e5, 5.1), 8: cell(7.6e5, 9.9e4, 7.6) },
  SiNa: { 4: cell(3.2e6, 2.0e5, 15.9), 8: cell(1.7e6, 1.3e5, 12.7) },
  delaunay_n13: { 4: cell(1.3e7, 5.0e5, 26.1), 8: cell(6.7e6, 3.3e5, 20.3) },
  benzene: { 4: cell(2.5e6, 3.4e5, 7.3), 8: cell(1.8e6, 2.1e5, 8.3) },
  stokes64: { 4: cell(8.0e6, 2.8e5, 28.5), 8: cell(4.1e6, 2.1e5, 19.7) },
  Pres_Poisson: { 4: cell(7.7e4, 1.4e4, 5.5), 8: cell(3.9e4, 7.3e3, 5.3) },
  Si10H16: { 4: cell(2.2e7, 6.4e5, 33.8), 8: cell(1.1e7, 3.9e5, 27.5) },
  brainpc2: { 4: cell(1.6e7, 3.1e6, 5.0), 8: cell(1.1e7, 2.2e6, 5.0) },
  rgg_n_2_15_s0: { 4: cell(9.0e6, 3.2e5, 28.1), 8: cell(5.8e6, 2.4e5, 24.6) },
  SiO: { 4: cell(9.8e6, 6.9e5, 14.2), 8: cell(4.9e6, 4.3e5, 11.4) },
};

export function paperTable6(problem: MatrixProperties, moments: number): PaperTable6Cell | undefined {
  return inPaper(problem) && TABLE6[problem.name][moments];
}

/** The matrices that the paper gives as its examples of an interval deep inside the spectrum. */
export const INTERIOR_MATRICES: readonly string[] = ["stokes64", "Si10H16", "rgg_n_2_15_s0"];
