/** From the Ritz vectors of the inverted pencil to eigenpairs of the pencil, each judged by products of its own. */
import { type Block, columnRange, entry, permuteColumns, ranges } from "../../../kernels/block.ts";
import { type Eigenpair, magnitudesOf, measureVectors, ROUNDING, roundingOf } from "../../numerics/eigenpairs.ts";
import type { Run } from "../../numerics/run.ts";
import { BLOCK_SIZE } from "./design.ts";
import type { SymmetricForm } from "./forms.ts";
import type { Harvest } from "./iterate.ts";
import type { Ledger } from "./ledger.ts";
import { normalise, removeFound } from "./orthogonalise.ts";
import type { Hint } from "./place.ts";

/** A value is accurate once its error is below this part of it, or below this many times its rounding. */
const ACCURACY = { relative: 1e-10, roundings: 250 };
/**
 * A shift whose own rounding is this many times a pair's is allowed no more than that. A nearer one will do better, and a
 * rough pair would pass its error to all that are found after it.
 */
const FAR_SHIFT_ROUNDINGS = 10;

export interface Screening {
  readonly accepted: Eigenpair[];
  readonly rejected: Hint[];
  /** Some failed on their residuals alone, which points to the factorisation's rounding. */
  readonly lacksResidual: boolean;
}

export interface Standard {
  readonly form: SymmetricForm;
  /** The found pairs that the run was deflated by, as vectors of the form. */
  readonly locked: Block;
  readonly lockedValues: readonly number[];
  readonly residual: number;
  /** An earlier run has missed a residual. */
  readonly isStrict: boolean;
  /** The last run found nothing, so this one takes what it can. */
  readonly isRetry: boolean;
}

interface Judged extends Hint {
  readonly magnitude: number;
  /** What the errors of the locked pairs add to that of its value. */
  readonly inherited: number;
}

/**
 * One more solve removes from each vector what the mass cannot see, and makes its entries on large rows as small as they
 * should be. It also gives the true residual of the Ritz vector, which the iteration only estimates. The pairs that pass
 * go into the ledger.
 */
export async function accept(run: Run, ledger: Ledger, harvest: Harvest, standard: Standard): Promise<Screening> {
  const { algebra } = run;
  const { ripe } = harvest;
  const x = algebra.allocate(run.pencil.size, ripe.length, true);
  // Without a remnant, these columns take over the memory of the harvest as they go.
  if (harvest.remnant) await algebra.prepare(x);
  const { shift } = ledger.counts.shifted;
  const judged = await liftAndJudge(run, shift, harvest, x, standard);

  const isAccurate = (pair: Hint & { magnitude: number }): boolean => {
    const rounding = roundingOf(run, pair);
    const isFar = !standard.isRetry && ROUNDING * Math.abs(shift) > FAR_SHIFT_ROUNDINGS * rounding;
    const roundings = isFar ? FAR_SHIFT_ROUNDINGS : ACCURACY.roundings;
    return pair.error <= Math.max(ACCURACY.relative * Math.abs(pair.value), roundings * rounding, 1e-130);
  };
  // A vector with a large error of its own is none, however near the shift its value is.
  const isPromising = judged.map((pair, j) => isAccurate(pair) && pair.error * Math.abs(ripe[j].theta) < 0.1);
  const promising = keep(x, [...judged.keys()], isPromising);
  const isNew = await removeFound(run, ledger, {
    fresh: promising.map((j) => judged[j]),
    x: columnRange(x, 0, promising.length),
    isStrict: standard.isStrict,
    residual: standard.residual,
  });
  const kept = keep(x, promising, isNew);
  const result = columnRange(x, 0, kept.length);
  await normalise(run, result);

  const measured = (await measureVectors(run, result)).map((pair, i) => {
    const { value, error } = judged[kept[i]];
    return { ...pair, error: error + Math.abs(pair.value - value) };
  });
  const isGood = (pair: Eigenpair): boolean => isAccurate(pair) && pair.residual <= standard.residual;
  const byColumn = measured.map((pair, i) =>
    isGood(pair) ? { ...pair, error: pair.error + 2 * judged[kept[i]].inherited } : undefined,
  );
  const accepted = await ledger.add(result, byColumn);
  if (accepted.length === 0) algebra.release(x);
  const rejected = [...judged.filter((_, j) => !isPromising[j]), ...measured.filter((pair) => !isGood(pair))];
  return {
    accepted,
    rejected: rejected.map(({ value, error }) => ({ value, error })),
    lacksResidual: accepted.length < measured.length,
  };
}

/** It takes so few columns at a time that they stay in the cache, and gives back those of the harvest as it goes. */
async function liftAndJudge(
  run: Run,
  shift: number,
  { ripe, vectors, remnant }: Harvest,
  lifted: Block,
  { form, locked, lockedValues }: Standard,
): Promise<Judged[]> {
  const { algebra } = run;
  const room = algebra.allocate(vectors.rows, BLOCK_SIZE);
  const judged: Judged[] = [];
  for (const [from, to] of ranges(ripe.length, BLOCK_SIZE)) {
    const [y, x, residuals] = [
      columnRange(vectors, from, to),
      columnRange(lifted, from, to),
      columnRange(room, 0, to - from),
    ];
    const part = ripe.slice(from, to);
    await form.lift(
      y,
      part.map(({ theta }) => theta),
      x,
      residuals,
    );
    algebra.add(-1, y, residuals);
    if (!remnant) algebra.kernels.discard(vectors.data.subarray(0, to * vectors.stride));
    const along = await algebra.projectOut(locked, residuals);
    const [norms, magnitudes] = [
      algebra.norms(residuals),
      magnitudesOf(
        run,
        x,
        part.map(({ value }) => value),
      ),
    ];
    for (const [j, { value, theta }] of part.entries()) {
      // The errors of the locked pairs couple them to a new one, which moves its value by coupling²/gap.
      const inherited = lockedValues.reduce((sum, other, i) => {
        const coupling = Math.abs(entry(along, i, j)) * Math.min(Math.abs(other - shift), 1 / Math.abs(theta));
        return sum + (coupling ** 2 / Math.max(coupling, Math.abs(other - value)) || 0);
      }, 0);
      judged.push({ value, error: norms[j] / Math.abs(theta), magnitude: magnitudes[j], inherited });
    }
  }
  algebra.release(room);
  return judged;
}

/** Moves the columns that pass to the front, and returns their names. */
function keep(block: Block, names: readonly number[], passes: readonly boolean[]): number[] {
  const places = [...names.keys()];
  permuteColumns(block, [...places.filter((j) => passes[j]), ...places.filter((j) => !passes[j])]);
  return names.filter((_, j) => passes[j]);
}
