import { type Block, column, columnRange } from "../../../kernels/block.ts";
import { tooCostly } from "../../numerics/budget.ts";
import type { Context } from "../../numerics/context.ts";
import { bumpSeries } from "../../numerics/filters/bump.ts";
import type { Series } from "../../numerics/operator.ts";
import { gaussianBlock } from "../../numerics/random-block.ts";
import { indicesWhere, type RitzPairs, splitPairs } from "../../numerics/ritz/pairs.ts";
import { filterWidth } from "../../numerics/spectrum/map.ts";
import type { SearchWindow } from "./window.ts";

const PROBES = 8;
/** The chance that one probe overlooks a missing eigenvector; all eight do so with less than 1e-10. */
const OVERLOOK_CHANCE = 0.05;
const SHARPNESS = 4.5;
const USUAL_STEPS = 4;
const MOST_STEPS = 2000;

/**
 * Whether the window holds no more eigenvalues than `found` has vectors for.
 *
 * Take p with |p| ≤ 1 and p ≥ τ on the window. If there were more, a unit vector u of the window's invariant subspace
 * would be orthogonal to `found`, and p(A) with `found` deflated would have an eigenvalue of at least τ. Lanczos from
 * random vectors rules that out. It does so sooner with `neighbours` from outside deflated too: if they overlap u by at
 * most η, that eigenvalue is still at least τ − 3η².
 */
export async function isComplete(
  context: Context,
  window: SearchWindow,
  found: Block,
  neighbours: RitzPairs,
  maxSeconds = Number.POSITIVE_INFINITY,
): Promise<boolean> {
  context.report({ stage: "check" });
  const before = context.operator.matvecs;
  const degree = Math.floor(SHARPNESS / filterWidth(window.arc));
  const seconds = USUAL_STEPS * degree * context.operator.stepSeconds(PROBES, 1);
  if (seconds > maxSeconds) throw tooCostly(seconds, maxSeconds, degree);
  const { series, threshold } = bumpSeries(window.map, window.mapped, degree);

  // A Ritz vector overlaps the eigenvectors of the window by at most residual/distance.
  const overlapOf = (i: number): number => neighbours.residuals[i] / window.distance(neighbours.values[i]);
  const nearestFirst = indicesWhere(neighbours, (value) => window.distance(value) > 0).sort(
    (i, j) => overlapOf(i) - overlapOf(j),
  );
  const overlaps = nearestFirst.map(overlapOf);
  const [{ vectors: guards }] = splitPairs(neighbours, nearestFirst);
  const passesWithin = (allowance: number): Promise<boolean> => {
    let [count, squares] = [0, 0];
    while (count < overlaps.length && squares + overlaps[count] ** 2 <= allowance) squares += overlaps[count++] ** 2;
    return staysBelow(context, series, [found, columnRange(guards, 0, count)], threshold - 3 * squares - 1e-14);
  };
  // The lowered threshold also catches eigenvalues just outside the window, so a failure is tried again without it.
  const hasRoughGuards = overlaps.some((overlap) => overlap > 1e-7 && overlap < 0.05);
  const passed = (await passesWithin(2.5e-3)) || (hasRoughGuards && (await passesWithin(1e-14)));
  context.operator.work.checkMatvecs += context.operator.matvecs - before;
  return passed;
}

/**
 * Whether p(A), with `deflated` projected out, has no eigenvalue at or above `level`. While the Lanczos polynomials qⱼ
 * are all positive at the level, the start vector's squared component along such an eigenvector is at most 1/Σqⱼ²
 * (Chebyshev–Markov–Stieltjes). That of a random unit vector is below δ² with a chance of at most δ√(2n/π).
 */
async function staysBelow(
  context: Context,
  series: Series,
  deflated: readonly Block[],
  level: number,
): Promise<boolean> {
  const { algebra, operator } = context;
  const { dense } = algebra.kernels;
  const enough = (2 * operator.size) / Math.PI / OVERLOOK_CHANCE ** 2;
  let [previous, current, next] = [
    algebra.allocate(operator.size, PROBES),
    gaussianBlock(context, PROBES),
    algebra.allocate(operator.size, PROBES),
  ];
  const deflate = async (block: Block): Promise<void> => {
    for (const basis of deflated) await algebra.projectOut(basis, block);
  };
  try {
    await deflate(current);
    await deflate(current);
    algebra.normaliseColumns(current);
    let probes = Array.from({ length: PROBES }, (_, c) => ({ c, beta: 0, q: 1, olderQ: 0, sum: 1 }));
    for (let step = 0; step < MOST_STEPS && probes.length > 0; step++) {
      await operator.applySeries(series, current, next);
      for (const probe of probes) {
        const [v, w] = [column(current, probe.c), column(next, probe.c)];
        dense.axpby(-probe.beta, column(previous, probe.c), 1, w);
        const alpha = dense.dot(v, w);
        dense.axpby(-alpha, v, 1, w);
        [probe.olderQ, probe.q] = [probe.q, (level - alpha) * probe.q - probe.beta * probe.olderQ];
        if (!(probe.q > 0)) return false;
      }
      await deflate(next);
      for (const probe of probes) {
        const w = column(next, probe.c);
        probe.beta = algebra.norm(w);
        dense.axpby(0, w, 1 / (probe.beta || 1), w);
        probe.q /= probe.beta;
        probe.sum += probe.q ** 2;
      }
      probes = probes.filter(({ sum }) => sum < enough);
      [previous, current, next] = [current, next, previous];
    }
    return probes.length === 0;
  } finally {
    algebra.release(previous, current, next);
  }
}
