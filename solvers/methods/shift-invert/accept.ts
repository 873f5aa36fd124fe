/** From the Ritz vectors of the inverted pencil to eigenpairs of the pencil, each judged by products of its own. */
import { type Block, column, columnList, columnRange, entry, permuteColumns, ranges } from "../../../kernels/block.ts";
import { type Eigenpair, magnitudeOf, measureVectors, roundingOf } from "../../numerics/eigenpairs.ts";
import type { ShiftedPencil } from "../../numerics/inertia/shifted-pencil.ts";
import type { Run } from "../../numerics/run.ts";
import { BLOCK_SIZE } from "./design.ts";
import type { Harvest } from "./iterate.ts";
import type { Ledger } from "./ledger.ts";
import { normalise, removeFound } from "./orthogonalise.ts";
import type { Hint } from "./place.ts";

/** A value is accurate once its error is below this part of it, or below this many times its rounding. */
const ACCURACY = { relative: 1e-10, roundings: 250 };

export interface Screening {
  readonly accepted: Eigenpair[];
  readonly rejected: Hint[];
  /** Some failed on their residuals alone, which points to the factorisation's rounding. */
  readonly lacksResidual: boolean;
}

export interface Standard {
  /** Cᵀx of the found pairs that the run was deflated by. */
  readonly locked: Block;
  readonly lockedValues: readonly number[];
  readonly residual: number;
  /** Take a step of iterative refinement. */
  readonly refines: boolean;
}

/**
 * One more solve, x = (K − σM)⁻¹Cy/θ, removes from x what the mass cannot see, and makes its entries on large rows as
 * small as they should be. It also gives the true residual of y, which the iteration only estimates.
 */
export async function accept(
  run: Run,
  ledger: Ledger,
  { ripe, vectors }: Harvest,
  standard: Standard,
): Promise<Screening> {
  const { algebra } = run;
  const { shifted } = ledger.counts;
  const x = algebra.allocate(vectors.rows, vectors.columns, true);
  await liftAndCompare(run, shifted, { ripe, vectors }, x, standard.refines);
  const along = await algebra.projectOut(standard.locked, vectors);
  // The errors of the locked pairs couple them to a new one, which moves its value by coupling²/gap.
  const inherited = (j: number): number =>
    standard.lockedValues.reduce((sum, other, i) => {
      const coupling =
        Math.abs(entry(along, i, j)) * Math.min(Math.abs(other - shifted.shift), 1 / Math.abs(ripe[j].theta));
      return sum + (coupling ** 2 / Math.max(coupling, Math.abs(other - ripe[j].value)) || 0);
    }, 0);
  const judged = ripe.map(({ value, theta }, j) => ({
    value,
    error: algebra.norm(column(vectors, j)) / Math.abs(theta),
    magnitude: magnitudeOf(run, column(x, j), value),
  }));
  const scratch = vectors;

  const isAccurate = (pair: Hint & { magnitude: number }): boolean =>
    pair.error <=
    Math.max(ACCURACY.relative * Math.abs(pair.value), ACCURACY.roundings * roundingOf(run, pair), 1e-130);
  // A vector with a large error of its own is none, however near the shift its value is.
  const isPromising = judged.map((pair, j) => isAccurate(pair) && pair.error * Math.abs(ripe[j].theta) < 0.1);
  const promising = keep(x, [...judged.keys()], isPromising);
  const isNew = await removeFound(run, ledger, {
    fresh: promising.map((j) => judged[j]),
    x: columnRange(x, 0, promising.length),
    scratch,
    isStrict: standard.refines,
    residual: standard.residual,
  });
  const kept = keep(x, promising, isNew);
  const result = columnRange(x, 0, kept.length);
  await normalise(run, result, scratch);

  const measured = (await measureVectors(run, result)).map((pair, i) => {
    const { value, error } = judged[kept[i]];
    return { ...pair, error: error + Math.abs(pair.value - value), inherited: 2 * inherited(kept[i]) };
  });
  const isGood = (pair: Eigenpair): boolean => isAccurate(pair) && pair.residual <= standard.residual;
  const accepted = measured
    .filter(isGood)
    .map(({ inherited, ...pair }) => ({ ...pair, error: pair.error + inherited }));
  if (accepted.length === 0) algebra.release(x);
  const rejected = [...judged.filter((_, j) => !isPromising[j]), ...measured.filter((pair) => !isGood(pair))];
  return {
    accepted,
    rejected: rejected.map(({ value, error }) => ({ value, error })),
    lacksResidual: accepted.length < measured.length,
  };
}

/** X = (K − σM)⁻¹CY/θ, and then Y ← CᵀX − Y, on so few columns at a time that they stay in the cache. */
async function liftAndCompare(
  run: Run,
  shifted: ShiftedPencil,
  { ripe, vectors }: Pick<Harvest, "ripe" | "vectors">,
  lifted: Block,
  refines: boolean,
): Promise<void> {
  const { dense } = run.algebra.kernels;
  const room = run.algebra.allocate(vectors.rows, BLOCK_SIZE);
  for (const [from, to] of ranges(vectors.columns, BLOCK_SIZE)) {
    const [y, x, scratch] = [
      columnRange(vectors, from, to),
      columnRange(lifted, from, to),
      columnRange(room, 0, to - from),
    ];
    await shifted.lift(y, x);
    if (refines) await refine(run, shifted, y, x, scratch);
    for (const [j, vector] of columnList(x).entries()) dense.axpby(0, vector, 1 / ripe[from + j].theta, vector);
    shifted.applyRoot("Ct", x, scratch);
    for (const [j, vector] of columnList(y).entries()) dense.axpby(1, column(scratch, j), -1, vector);
  }
  run.algebra.release(room);
}

/** Moves the columns that pass to the front, and returns their names. */
function keep(block: Block, names: readonly number[], passes: readonly boolean[]): number[] {
  const places = [...names.keys()];
  permuteColumns(block, [...places.filter((j) => passes[j]), ...places.filter((j) => !passes[j])]);
  return names.filter((_, j) => passes[j]);
}

/** X ← X + (K − σM)⁻¹(CY − (K − σM)X) */
async function refine(run: Run, shifted: ShiftedPencil, y: Block, x: Block, residuals: Block): Promise<void> {
  const { algebra, pencil } = run;
  const product = algebra.allocate(x.rows, x.columns);
  const add = (factor: number, source: Block, target: Block): void => {
    for (const [j, vector] of columnList(target).entries())
      algebra.kernels.dense.axpby(factor, column(source, j), 1, vector);
  };
  shifted.applyRoot("C", y, residuals);
  await pencil.multiplyStiffness(x, product);
  add(-1, product, residuals);
  await pencil.multiplyMass(x, product);
  add(shifted.shift, product, residuals);
  await shifted.solve(residuals, residuals);
  add(1, residuals, x);
  algebra.release(product);
}
