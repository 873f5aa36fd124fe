/** Keeps the pairs from different shifts M-orthogonal. */
import {
  type Block,
  column,
  columnList,
  columnRange,
  entry,
  ranges,
  transpose,
  zeros,
} from "../../../kernels/block.ts";
import { inverseCholesky } from "../../../kernels/dense/cholesky.ts";
import { type Eigenpair, measureVectors } from "../../certify/eigenpairs.ts";
import type { Estimate } from "../../certify/error-model.ts";
import type { Context } from "../../numerics/context.ts";
import type { Care } from "./care.ts";
import { BLOCK_SIZE } from "./design.ts";
import type { FoundPairs } from "./found-pairs.ts";

/** A smaller overlap is left as it is. */
const LARGEST_OVERLAP = 1e-12;
/** Pairs are orthogonalised at once where their errors would allow this overlap. That bound is seldom near the truth. */
const FEARED_OVERLAP = 2e-11;
/** Through eight Gaussian sums, an overlap of 2e-10 looks this small with a chance below 1e-8. */
const SKETCHED_OVERLAP = 3e-11;
/** A larger overlap is no error: the vector may be a copy of one that is found. */
const COPY_OVERLAP = 1e-3;

/**
 * Makes X, the vectors of the `fresh` pairs, M-orthogonal to the found pairs: to those near enough to matter, and to all if
 * the sketch shows that this was not enough. Returns which columns are not copies of those. A found pair that is changed on
 * the way, and no longer meets `residual`, is given up to be found again.
 */
export async function removeFound(
  context: Context,
  found: FoundPairs,
  fresh: readonly Estimate[],
  x: Block,
  { residual, care }: { readonly residual: number; readonly care: Care },
): Promise<boolean[]> {
  const values = fresh.map(({ value }) => value);
  const [lowest, highest] = [Math.min(...values), Math.max(...values)];
  const worst = Math.max(...fresh.map(({ error }) => error));
  const near = found.pairs.filter(
    ({ value, error }) => worst + error > FEARED_OVERLAP * Math.max(lowest - value, value - highest),
  );
  const isNew = fresh.map(() => true);
  const remove = async (pairs: readonly Eigenpair[]): Promise<void> => {
    const mended = pairs.length > 0 && (await removePairs(context, pairs, fresh, x, isNew, care));
    if (mended)
      found.replace(
        pairs,
        mended.filter((pair, i) => pair.residual <= Math.max(residual, pairs[i].residual)),
      );
  };
  if (x.columns === 0) return isNew;
  const hasFar = near.length < found.pairs.length;
  await remove(near);
  if (hasFar && context.algebra.largestNorm(await massProducts(context, found.sketch, x)) >= SKETCHED_OVERLAP)
    await remove(found.pairs);
  return isNew;
}

/** Clears `isNew` for a column that loses most of its length. Resolves to the old pairs anew, if it has changed any. */
async function removePairs(
  context: Context,
  old: readonly Eigenpair[],
  fresh: readonly Estimate[],
  x: Block,
  isNew: boolean[],
  { mendsOverlaps }: Care,
): Promise<Eigenpair[] | undefined> {
  const { algebra } = context;
  const vectors = algebra.gather(
    x.rows,
    old.map(({ vector }) => vector),
  );
  let isMended = false;
  for (let pass = 0, removed = 1; pass < 2 && removed > COPY_OVERLAP; pass++) {
    const overlaps = await massProducts(context, vectors, x);
    const errors = mendsOverlaps
      ? takeErrorsOfOld(overlaps, await stiffnessProducts(context, vectors, x), old, fresh)
      : undefined;
    await algebra.multiplyAdd(-1, vectors, overlaps, 1, x);
    if (errors) await algebra.multiplyAdd(-1, x, transpose(errors), 1, vectors);
    isMended ||= errors !== undefined;
    removed = algebra.largestNorm(overlaps);
    const gram = removed > COPY_OVERLAP ? columnList(await massProducts(context, x, x)) : [];
    for (const [j, products] of gram.entries()) isNew[j] &&= products[j] > 0.25;
  }
  if (!isMended) return void algebra.release(vectors);
  await normalise(context, vectors);
  const mended = await measureVectors(context, vectors);
  return mended.map((pair, i) => ({ ...pair, error: old[i].error + Math.abs(pair.value - old[i].value) }));
}

/**
 * Splits each overlap m = xᵀMy of an old x and a new y. With k = xᵀKy, the part (k − λ_y·m)/(λₓ − λ_y) is y's error along x,
 * and stays in `overlaps`. The rest is x's error along y, and is returned. Taking that out of y would pass the error on.
 */
function takeErrorsOfOld(
  overlaps: Block,
  stiffness: Block,
  old: readonly Estimate[],
  fresh: readonly Estimate[],
): Block | undefined {
  let taken: Block | undefined;
  for (const [j, products] of columnList(overlaps).entries()) {
    if (products.some((overlap) => Math.abs(overlap) > COPY_OVERLAP)) continue;
    for (const [i, overlap] of products.entries()) {
      const own = (entry(stiffness, i, j) - fresh[j].value * overlap) / (old[i].value - fresh[j].value);
      if (!(Math.abs(own) < Math.abs(overlap))) continue;
      products[i] = own;
      if (Math.abs(overlap - own) < LARGEST_OVERLAP) continue;
      taken ??= zeros(overlaps.rows, overlaps.columns);
      column(taken, j)[i] = overlap - own;
    }
  }
  return taken;
}

/** AᵀMX */
function massProducts({ algebra, pencil }: Context, a: Block, x: Block): Promise<Block> {
  return pencil.mass
    ? productsWith(algebra, (from, to) => pencil.multiplyMass(from, to), a, x)
    : algebra.innerProducts(a, x);
}

/** AᵀKX */
function stiffnessProducts({ algebra, pencil }: Context, a: Block, x: Block): Promise<Block> {
  return productsWith(algebra, (from, to) => pencil.multiplyStiffness(from, to), a, x);
}

async function productsWith(
  algebra: Context["algebra"],
  multiply: (x: Block, y: Block) => Promise<void>,
  a: Block,
  x: Block,
): Promise<Block> {
  const products = zeros(a.columns, x.columns);
  const work = algebra.allocate(x.rows, BLOCK_SIZE);
  for (const [from, to] of ranges(x.columns, BLOCK_SIZE)) {
    const image = columnRange(work, 0, to - from);
    await multiply(columnRange(x, from, to), image);
    await algebra.innerProducts(a, image, columnRange(products, from, to));
  }
  algebra.release(work);
  return products;
}

/** XᵀMX = I, for an X that is near it. */
export async function normalise(context: Context, x: Block): Promise<void> {
  const { algebra } = context;
  if (x.columns === 0) return;
  const gram = await massProducts(context, x, x);
  const isOrthogonal = columnList(gram).every((products, j) =>
    products.every((product, i) => i === j || Math.abs(product) < LARGEST_OVERLAP),
  );
  if (isOrthogonal)
    algebra.scaleColumns(
      x,
      columnList(gram).map((products, j) => products[j] ** -0.5),
    );
  else await algebra.transform(x, inverseCholesky(gram));
}
