import { type Block, columnList } from "../../../kernels/block.ts";
import { choleskyQr } from "../../../kernels/dense/cholesky.ts";
import { householderQr } from "../../../kernels/dense/householder.ts";
import type { Context } from "../context.ts";

/** Wider blocks are rarely conditioned well enough for Cholesky. */
const WIDEST_CHOLESKY = 64;
const MOST_PASSES = 6;

/**
 * W = QR, with Q orthonormal and orthogonal to each of `bases`, for a W whose large components along them are already
 * removed. Overwrites W with Q and returns R. Where W lacks rank, Q is filled with random directions.
 */
export async function orthonormalise(context: Context, w: Block, bases: readonly Block[]): Promise<Block> {
  const r = await factor(context, w);
  const isFinished = w.columns > WIDEST_CHOLESKY && bases.every((basis) => basis.columns === 0);
  return isFinished ? r : reorthogonalise(context, w, r, bases);
}

/** W = QR, by Cholesky where that is accurate enough for `reorthogonalise` to finish, and else by reflections. */
export async function factor({ algebra }: Context, w: Block): Promise<Block> {
  return (w.columns <= WIDEST_CHOLESKY ? await choleskyQr(algebra, w) : undefined) ?? householderQr(algebra, w);
}

/** Makes the Q of a factorisation orthonormal, and orthogonal to `bases`, to rounding. Returns the R to go with it. */
export async function reorthogonalise(
  context: Context,
  w: Block,
  firstR: Block,
  bases: readonly Block[],
): Promise<Block> {
  const { algebra } = context;
  let r = firstR;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    let removed = 0;
    for (const basis of bases) removed += algebra.norm((await algebra.projectOut(basis, w)).data) ** 2;
    // "Twice is enough" holds for a projection that leaves most of each vector.
    const isEnough = removed < 0.25;
    if (!isEnough) addRoundingNoise(context, w);
    r = await algebra.product(await factor(context, w), r);
    if (isEnough) return r;
  }
  throw new Error("There is no room for more orthogonal vectors.");
}

/** A vector that the projection cancelled exactly would otherwise be replaced by the same one again. */
function addRoundingNoise({ algebra, random }: Context, w: Block): void {
  const noise = new Float64Array(w.rows);
  for (const vector of columnList(w)) {
    random.fillRademacher(noise);
    algebra.kernels.dense.axpby(Number.EPSILON / Math.sqrt(w.rows), noise, 1, vector);
  }
}
