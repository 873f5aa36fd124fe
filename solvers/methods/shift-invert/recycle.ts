/**
 * Carries the unconverged Ritz vectors of one run over to the next shift, which then needs fewer solves. This is the rational
 * Krylov method, with a thick restart at each change of shift: A. Ruhe, Rational Krylov: a practical algorithm for large
 * sparse nonsymmetric matrix pencils, SIAM J. Sci. Comput. 19 (1998), 1535–1551.
 */
import { type Block, columnList, columnRange, entry, permuteColumns, zeros } from "../../../kernels/block.ts";
import type { LinearAlgebra } from "../../../kernels/dense/algebra.ts";
import { completeBasis } from "../../../kernels/dense/householder.ts";
import type { Interval } from "../../problem/types.ts";
import type { RitzValue } from "./ritz-values.ts";

/** Ritz values just before the range may yet move into it. */
const KEPT_BEHIND = 2;
/** The next shift takes the widest gap within this many Ritz values of its place. */
const LEEWAY = 4;
/** A new shift magnifies the errors so far by its distance from the old one, over that from the nearest Ritz value. */
const LARGEST_MAGNIFICATION = 300;

/** The runs that are to follow, upwards. */
export interface Recycling {
  /** Pairs still wanted, this run's among them. */
  readonly wanted: number;
  /** Pairs that each is to yield. */
  readonly stride: number;
}

/** A Lanczos decomposition at another shift, whose vectors lie in the first columns of the storage. */
export interface RecycledBasis {
  readonly shift: number;
  /** The lowest Ritz value in the range that it holds. */
  readonly first: number;
  /** Pairs that are still to come from recycled bases. */
  readonly wanted: number;
  /** T, with C below it. */
  readonly projected: Block;
}

interface RecyclingPlan extends Pick<RecycledBasis, "shift" | "first"> {
  readonly kept: readonly RitzValue[];
}

/** The unconverged Ritz values to keep, and a shift among them. Undefined if there is no safe one. */
export function planRecycling(
  unconverged: readonly RitzValue[],
  [from, to]: Interval,
  oldShift: number,
  { wanted, stride }: Recycling,
): RecyclingPlan | undefined {
  const ascending = unconverged.toSorted((a, b) => a.value - b.value);
  const first = ascending.findIndex(({ value }) => value > from);
  if (first < 0 || wanted <= 0) return undefined;
  const kept = ascending.slice(Math.max(0, first - KEPT_BEHIND), first + 2 * stride - KEPT_BEHIND);
  const inside = kept.map(({ value }) => value).filter((value) => from < value && value < to);
  const place = Math.round(Math.min(0.75 * stride, wanted / 2, inside.length));
  const near = inside.slice(Math.max(0, place - LEEWAY), place + LEEWAY);
  const gaps = near.slice(1).map((value, i) => value - near[i]);
  const widest = Math.max(...gaps);
  const shift = near[gaps.indexOf(widest)] + widest / 2;
  const isSafe = (LARGEST_MAGNIFICATION * widest) / 2 > Math.abs(shift - oldShift) && shift !== oldShift;
  return isSafe ? { shift, first: inside[0], kept } : undefined;
}

/**
 * Takes B·V = V·Θ + W·C to the shift σ + δ. With D = (I − δΘ)⁻¹, the new W spans [V, W]·[δ·D·Cᵀ; I], the new V is its
 * complement [V, W]·Z, and the new [T; C] is Qᵀ·diag(ΘD, −I/δ)·Z, where Q is the whole `rotation`.
 */
export async function moveShift(
  algebra: LinearAlgebra,
  thetas: readonly number[],
  coupling: Block,
  delta: number,
): Promise<{ rotation: Block; projected: Block }> {
  const [kept, width] = [thetas.length, coupling.rows];
  const span = zeros(kept + width, width);
  for (const [j, vector] of columnList(span).entries()) {
    vector.set(thetas.map((theta, i) => (delta * entry(coupling, j, i)) / (1 - delta * theta)));
    vector[kept + j] = 1;
  }
  const rotation = completeBasis(algebra.kernels.dense, span);
  permuteColumns(
    rotation,
    Array.from({ length: span.rows }, (_, j) => (j + width) % span.rows),
  );
  const diagonal = new Float64Array(span.rows).fill(-1 / delta);
  diagonal.set(thetas.map((theta) => theta / (1 - delta * theta)));
  const scaled = zeros(span.rows, kept);
  algebra.kernels.dense.scaleRows(diagonal, columnRange(rotation, 0, kept), scaled);
  return { rotation, projected: await algebra.innerProducts(rotation, scaled) };
}
