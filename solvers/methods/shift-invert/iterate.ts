/** One run of block Lanczos on the inverted pencil, whose Ritz values θ stand for the eigenvalues σ + 1/θ. */
import { type Block, columnList, columnRange, pickColumns } from "../../../kernels/block.ts";
import { symmetricEigen } from "../../../kernels/dense/symmetric-eigen.ts";
import { type BasisShape, type DeflatedOperator, KrylovBasis, type KrylovRitz } from "../../numerics/krylov/basis.ts";
import { gaussianBlock } from "../../numerics/random-block.ts";
import { orthonormalise } from "../../numerics/ritz/orthonormalise.ts";
import type { Run } from "../../numerics/run.ts";
import type { Interval } from "../../problem/types.ts";
import { expectedVectors } from "./design.ts";
import type { Quota } from "./place.ts";

/** A Ritz value this many times below the largest has lost that factor to rounding, and is left to a later run. */
const WIDEST_RATIO = 3000;
const FIRST_TEST = 3;
/** An error may be this part of the value, and of its distance from the shift, where the residual allows. */
const LOOSEST = 1e-11;

export interface Iteration extends DeflatedOperator {
  readonly shift: number;
  readonly quota: Quota;
  /** Only pairs in here may be taken: the found ones among them are locked. */
  readonly range: Interval;
  readonly shape: BasisShape;
  /** The residual to reach, over |θ|. */
  readonly tolerance: number;
  /** An error in λ that leaves the residual of the pencil small enough, or 0 to keep to the tolerance. */
  readonly harmless: number;
  /** An error in λ that is small enough in any case. */
  readonly rounding: number;
  /** For the basis and one block more. The harvest is left in it. */
  readonly room: Block;
  start(): Promise<Block>;
}

export interface RitzValue {
  readonly index: number;
  readonly theta: number;
  readonly value: number;
  /** The residual's worth in λ. */
  readonly error: number;
  /** The residual over the one to reach. */
  readonly excess: number;
}

export interface Harvest {
  /** The Ritz values in the range that have converged or nearly, and their vectors. */
  readonly ripe: RitzValue[];
  readonly vectors: Block;
  /** The others, nearest to the shift first. */
  readonly unripe: RitzValue[];
  /** Eigenvalues very near the shift hid the rest. With those locked, the shift is good for another run. */
  readonly isDominated: boolean;
}

export async function iterate(run: Run, iteration: Iteration): Promise<Harvest> {
  const { blockSize, subspace } = iteration.shape;
  if (run.pencil.size - iteration.locked.columns <= subspace + blockSize) return diagonalise(run, iteration);
  const basis = new KrylovBasis(run, iteration, iteration.shape, iteration.room);
  const start = await iteration.start();
  await basis.begin(start);
  run.algebra.release(start);

  // A test costs as much as several steps, so the first comes a few digits from the end, and the next should pass.
  const usualSteps = (0.85 * expectedVectors(iteration.quota.total)) / blockSize;
  const digitsPerStep = Math.min(1.3, 0.5 + 12 / iteration.quota.total);
  for (let step = 1, nextTest = FIRST_TEST, expectsSuccess = false; ; step++) {
    await basis.extend();
    if (step < nextTest && !basis.isFull) continue;
    const ritz = await basis.ritz(expectsSuccess || basis.isFull ? "all" : "last");
    const { digitsToGo, isHopeless, isDominated } = assess(ritzValues(ritz, iteration), iteration);
    if (digitsToGo === 0 || basis.isFull || (isHopeless && step > 2 * FIRST_TEST)) {
      const whole = expectsSuccess || basis.isFull ? ritz : await basis.ritz("all");
      return harvest(ritzValues(whole, iteration), iteration, isDominated, (indices) => basis.extract(whole, indices));
    }
    const ahead = Math.max(1, Math.ceil(digitsToGo / digitsPerStep));
    const isQuick = isDominated || blockSize > 8;
    nextTest = Math.max(step + Math.min(ahead, Math.ceil(step / 2)), isQuick || ahead < 3 ? 0 : usualSteps);
    expectsSuccess = step + ahead <= nextTest && digitsToGo < 7;
  }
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
  return harvest(all, iteration, assess(all, iteration).isDominated, async (indices) => {
    const result = columnRange(iteration.room, 0, indices.length);
    await algebra.multiplyAdd(1, basis, pickColumns(vectors, indices), 0, result);
    algebra.release(basis);
    return result;
  });
}

/** Nearest to the shift first. */
function ritzValues({ values, residuals }: Omit<KrylovRitz, "coordinates">, iteration: Iteration): RitzValue[] {
  const { shift, tolerance, rounding, harmless } = iteration;
  const noise = Number.EPSILON * Math.max(Math.abs(values[0]), Math.abs(values[values.length - 1]));
  const all = values.map((theta, index) => {
    const distance = 1 / Math.abs(theta);
    const relative = residuals[index] * distance;
    const value = shift + 1 / theta;
    const looser = Math.min(LOOSEST, Math.min(harmless, LOOSEST * Math.abs(value)) / distance);
    const excess = relative / Math.max(tolerance, looser, Math.min(1e-6, rounding / distance));
    return { index, theta, value, error: (relative + noise * distance) * distance, excess };
  });
  return all.filter(({ theta }) => Math.abs(theta) > 8 * noise).sort((a, b) => Math.abs(b.theta) - Math.abs(a.theta));
}

/** The value of which a whole block of copies is among these, if any. */
export function repeatedValue(
  values: readonly Pick<RitzValue, "value" | "error">[],
  blockSize: number,
  width: number,
): number | undefined {
  const sorted = values.toSorted((a, b) => a.value - b.value);
  const count = Math.max(2, blockSize);
  return sorted.find((first, i) => {
    const last = sorted[i + count - 1];
    return last && last.value - first.value <= width + first.error + last.error;
  })?.value;
}

function assess(
  all: readonly RitzValue[],
  { quota, range, shift, shape, rounding }: Iteration,
): {
  digitsToGo: number;
  isHopeless: boolean;
  isDominated: boolean;
} {
  const { total, ahead, behind } = quota;
  const inside = all.filter(({ value }) => range[0] < value && value < range[1]);
  const onSide = (side: number, count: number): RitzValue[] =>
    inside.filter(({ theta }) => side * theta > 0).slice(0, count);
  const owed = ahead === 0 ? inside.slice(0, total) : [...onSide(-ahead, behind), ...onSide(ahead, total - behind)];
  const isHidden = ({ theta }: RitzValue): boolean => WIDEST_RATIO * Math.abs(theta) < Math.abs(all[0].theta);
  const visible = owed.filter((ritz) => !isHidden(ritz));
  const isDominated =
    visible.length < owed.length ||
    (owed.length < total &&
      all.length > 0 &&
      all.filter(isHidden).length * 2 > all.length &&
      all.slice(0, 2 * shape.blockSize).some(isHidden));
  const converged = visible.filter(({ excess }) => excess <= 1);
  const worst = visible.reduce((most, { excess }) => Math.max(most, excess), 1);
  // A block finds no more copies of an eigenvalue than it has columns.
  const mayBeAll =
    owed.length === total || isDominated || repeatedValue(converged, shape.blockSize, 100 * rounding) !== undefined;
  // From far away the owed values look alike, and a nearer shift will tell them apart sooner.
  const distances = visible.map(({ value }) => Math.abs(value - shift));
  const isHopeless =
    converged.length === 0 &&
    worst > 1e5 &&
    distances.length > 1 &&
    Math.max(...distances) < 1.3 * Math.min(...distances);
  return { digitsToGo: Math.max(Math.log10(worst), mayBeAll ? 0 : 4), isHopeless, isDominated };
}

async function harvest(
  all: readonly RitzValue[],
  { range }: Iteration,
  isDominated: boolean,
  extract: (indices: number[]) => Promise<Block>,
): Promise<Harvest> {
  const isRipe = ({ value, excess, theta }: RitzValue): boolean =>
    range[0] < value &&
    value < range[1] &&
    excess <= 3 &&
    10 * WIDEST_RATIO * Math.abs(theta) >= Math.abs(all[0].theta);
  const ripe = all.filter(isRipe);
  const vectors = await extract(ripe.map(({ index }) => index));
  return { ripe, vectors, unripe: all.filter((ritz) => !isRipe(ritz)), isDominated };
}
