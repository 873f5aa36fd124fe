/** One run of block Lanczos on the inverted pencil. */
import { type Block, columnList, columnRange, pickColumns } from "../../../kernels/block.ts";
import { symmetricEigen } from "../../../kernels/dense/symmetric-eigen.ts";
import { type DeflatedOperator, KrylovBasis, type KrylovRitz } from "../../numerics/krylov/basis.ts";
import { gaussianBlock } from "../../numerics/random-block.ts";
import { orthonormalise } from "../../numerics/ritz/orthonormalise.ts";
import type { Run } from "../../numerics/run.ts";
import { expectedVectors } from "./design.ts";
import { moveShift, planRemnant, type Remnant, type Sequel } from "./remnant.ts";
import { type Aim, assess, type RitzValue, ritzValues, splitRipe } from "./ritz-values.ts";

const FIRST_TEST = 3;
/** Of the basis's room beyond the quota, a restart keeps this part. */
const KEPT_PART = 0.3;

export interface Iteration extends DeflatedOperator, Aim {
  /** For the basis and one block more. The harvest is left in it. */
  readonly room: Block;
  /** A full basis restarts, until the run has made this many vectors. */
  readonly mostVectors: number;
  /** The run goes on from this if it is given, and else from the block that `fillStart` writes. */
  readonly remnant?: Remnant;
  readonly sequel?: Sequel;
  fillStart(block: Block): Promise<void>;
}

export interface Harvest {
  /** The Ritz values in the range that have converged or nearly, and their vectors. */
  readonly ripe: RitzValue[];
  readonly vectors: Block;
  /** The others, nearest to the shift first. */
  readonly unripe: RitzValue[];
  /** Eigenvalues very near the shift hid the rest. With those locked, the shift is good for another run. */
  readonly isDominated: boolean;
  readonly remnant?: Remnant;
}

export async function iterate(run: Run, iteration: Iteration): Promise<Harvest> {
  const { quota, remnant, shape } = iteration;
  const { blockSize, subspace } = shape;
  if (run.pencil.size - iteration.locked.columns <= subspace + blockSize) return diagonalise(run, iteration);
  const usualVectors = remnant ? 2 * quota.total + blockSize : 0.85 * expectedVectors(quota.total);
  const basis = new KrylovBasis(run, iteration, shape, iteration.room);
  if (remnant) basis.resume(remnant.projected);
  else await basis.begin(iteration.fillStart, usualVectors);

  // A test costs as much as several steps, so the first comes a few digits from the end, and the next should pass.
  const usualSteps = usualVectors / blockSize;
  const digitsPerStep = Math.min(1.3, 0.5 + 12 / quota.total);
  let nextTest = remnant ? Math.max(FIRST_TEST, usualSteps) : FIRST_TEST;
  for (let step = 1, expectsSuccess = remnant !== undefined; ; step++) {
    await basis.extend();
    if (step < nextTest && !basis.isFull) continue;
    const hasVectors = expectsSuccess || basis.isFull;
    const ritz = await basis.ritz(hasVectors ? "all" : "last");
    const all = ritzValues(ritz, iteration);
    const { digitsToGo, isHopeless, isDominated } = assess(all, iteration);
    const isSpent = basis.isFull && (step + 1) * blockSize > iteration.mostVectors;
    if (digitsToGo === 0 || isSpent || (isHopeless && step > 2 * FIRST_TEST)) {
      return harvest(run, iteration, basis, hasVectors ? ritz : await basis.ritz("all"), isDominated);
    }
    if (basis.isFull) {
      const freedSteps = Math.max(2, Math.round(((1 - KEPT_PART) * (subspace - quota.total)) / blockSize));
      await basis.restart(ritz, indicesOf(all.slice(0, subspace - freedSteps * blockSize)));
    }
    const ahead = Math.max(1, Math.ceil(digitsToGo / digitsPerStep));
    const isQuick = isDominated || blockSize > 8;
    nextTest = Math.max(step + Math.min(ahead, Math.ceil(step / 2)), isQuick || ahead < 3 ? 0 : usualSteps);
    expectsSuccess = step + ahead <= nextTest && digitsToGo < 7;
  }
}

function indicesOf(values: readonly RitzValue[]): number[] {
  return values.map(({ index }) => index);
}

async function harvest(
  { algebra }: Run,
  iteration: Iteration,
  basis: KrylovBasis,
  ritz: KrylovRitz,
  isDominated: boolean,
): Promise<Harvest> {
  const { range, shift, sequel } = iteration;
  const { ripe, unripe } = splitRipe(ritzValues(ritz, iteration), range);
  const plan =
    sequel && !isDominated && planRemnant(unripe, range, shift, { ...sequel, wanted: sequel.wanted - ripe.length });
  if (!plan) return { ripe, unripe, isDominated, vectors: await basis.extract(ritz, indicesOf(ripe)) };
  const kept = indicesOf(plan.kept);
  const thetas = plan.kept.map(({ theta }) => theta);
  const { rotation, projected } = await moveShift(
    algebra,
    thetas,
    await basis.couplingOf(ritz, kept),
    plan.shift - shift,
  );
  const vectors = await basis.extractAfter(ritz, indicesOf(ripe), kept, rotation);
  return { ripe, unripe, isDominated, vectors, remnant: { shift: plan.shift, first: plan.first, projected } };
}

/** For a space too small to iterate in. */
async function diagonalise(run: Run, iteration: Iteration): Promise<Harvest> {
  const { algebra, pencil } = run;
  const { locked } = iteration;
  const basis = gaussianBlock(run, pencil.size - locked.columns);
  await algebra.projectOut(locked, basis);
  await orthonormalise(run, basis, [locked]);
  const image = algebra.allocate(basis.rows, basis.columns);
  await iteration.apply(basis, image);
  const { values, vectors } = await symmetricEigen(algebra, await algebra.lowerInnerProducts(basis, image));
  algebra.release(image);
  const all = ritzValues({ values: [...values], residuals: columnList(vectors).map(() => 0) }, iteration);
  const { ripe, unripe } = splitRipe(all, iteration.range);
  const result = columnRange(iteration.room, 0, ripe.length);
  await algebra.multiplyAdd(1, basis, pickColumns(vectors, indicesOf(ripe)), 0, result);
  algebra.release(basis);
  return { ripe, unripe, vectors: result, isDominated: assess(all, iteration).isDominated };
}
