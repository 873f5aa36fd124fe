/** Keeps the pairs from different shifts M-orthogonal. */
import { type Block, column, columnList, columnRange, ranges, transpose, zeros } from "../../../kernels/block.ts";
import { inverseCholesky } from "../../../kernels/dense/cholesky.ts";
import { type Eigenpair, measureVectors, ROUNDING } from "../../numerics/eigenpairs.ts";
import type { Run } from "../../numerics/run.ts";
import { BLOCK_SIZE } from "./design.ts";
import type { Ledger } from "./ledger.ts";

/** A smaller overlap is left as it is. */
const LARGEST_OVERLAP = 1e-12;
/** Pairs are orthogonalised at once where their errors would allow this overlap. That bound is seldom near the truth. */
const FEARED_OVERLAP = 2e-11;
/** Through eight Gaussian sums, an overlap of 2e-10 looks this small with a chance below 1e-8. */
const SKETCHED_OVERLAP = 3e-11;
/** Up to this, an overlap can be taken out of the found pair instead of the new one. */
export const MENDABLE_OVERLAP = 1e-6;
/** A larger overlap is no error: the vector may be a copy of one that is found. */
const COPY_OVERLAP = 1e-3;

type Fresh = Pick<Eigenpair, "value" | "error" | "magnitude">;

/** The pairs of one run. */
export interface Batch {
  readonly fresh: readonly Fresh[];
  readonly x: Block;
  /** An earlier run has missed a residual. */
  readonly isStrict: boolean;
  /** A found pair that no longer meets this is given up, to be found again. */
  readonly residual: number;
}

/**
 * Makes X M-orthogonal to the found pairs: to those near enough to matter, and to all if the sketch shows that this was
 * not enough. Returns which columns are not copies of those.
 */
export async function removeFound(run: Run, ledger: Ledger, batch: Batch): Promise<boolean[]> {
  const { fresh, x } = batch;
  const { algebra } = run;
  const values = fresh.map(({ value }) => value);
  const [lowest, highest] = [Math.min(...values), Math.max(...values)];
  const worst = Math.max(...fresh.map(({ error }) => error));
  const near = ledger.pairs.filter(
    ({ value, error }) => worst + error > FEARED_OVERLAP * Math.max(lowest - value, value - highest),
  );
  const hasFar = near.length < ledger.pairs.length && x.columns > 0;
  const isNew = await removePairs(run, ledger, near, batch);
  if (!hasFar) return isNew;
  if (algebra.largestNorm(await massProducts(run, ledger.sketch, x)) < SKETCHED_OVERLAP) return isNew;
  const isStillNew = await removePairs(run, ledger, ledger.pairs, batch);
  return isNew.map((first, j) => first && isStillNew[j]);
}

async function removePairs(run: Run, ledger: Ledger, near: readonly Eigenpair[], batch: Batch): Promise<boolean[]> {
  const { algebra } = run;
  const { fresh, x } = batch;
  const isNew = fresh.map(() => true);
  if (near.length === 0 || x.columns === 0) return isNew;
  const found = algebra.gather(
    x.rows,
    near.map(({ vector }) => vector),
  );
  let isMended = false;
  for (let pass = 0, removed = 1; pass < 2 && removed > COPY_OVERLAP; pass++) {
    const overlaps = await massProducts(run, found, x);
    const errors = takeErrorsOfFound(overlaps, near, batch);
    await algebra.multiplyAdd(-1, found, overlaps, 1, x);
    if (errors) await algebra.multiplyAdd(-1, x, transpose(errors), 1, found);
    isMended ||= errors !== undefined;
    removed = algebra.largestNorm(overlaps);
    const gram = removed > COPY_OVERLAP ? columnList(await massProducts(run, x, x)) : [];
    for (const [j, products] of gram.entries()) isNew[j] &&= products[j] > 0.25;
  }
  if (isMended) {
    const mended = await measureVectors(run, found);
    ledger.replace(
      near,
      mended
        .map((pair, i) => ({ ...pair, error: near[i].error + Math.abs(pair.value - near[i].value) }))
        .filter(({ residual }, i) => residual <= Math.max(batch.residual, near[i].residual)),
    );
  } else algebra.release(found);
  return isNew;
}

/**
 * An overlap that is the found pair's error is moved to a block of its own, to be removed from that pair. That matters
 * in a graded matrix, where a trace of a large pair would swamp a small one, and once a residual has been missed.
 */
function takeErrorsOfFound(overlaps: Block, found: readonly Fresh[], { fresh, isStrict }: Batch): Block | undefined {
  let taken: Block | undefined;
  for (const [j, products] of columnList(overlaps).entries()) {
    if (products.some((overlap) => Math.abs(overlap) > MENDABLE_OVERLAP)) continue;
    for (let i = 0; i < products.length; i++) {
      if (!isStrict && found[i].magnitude <= 100 * fresh[j].magnitude) continue;
      const coupling = Math.abs(products[i] * (found[i].value - fresh[j].value));
      if (coupling <= fresh[j].error || coupling > 2 * found[i].error + ROUNDING * found[i].magnitude) continue;
      if (Math.abs(products[i]) > LARGEST_OVERLAP) {
        taken ??= zeros(overlaps.rows, overlaps.columns);
        column(taken, j)[i] = products[i];
      }
      products[i] = 0;
    }
  }
  return taken;
}

/** AᵀMX */
async function massProducts({ algebra, pencil }: Run, a: Block, x: Block): Promise<Block> {
  if (!pencil.mass) return algebra.innerProducts(a, x);
  const products = zeros(a.columns, x.columns);
  const room = algebra.allocate(x.rows, BLOCK_SIZE);
  for (const [from, to] of ranges(x.columns, BLOCK_SIZE)) {
    const weighted = columnRange(room, 0, to - from);
    await pencil.multiplyMass(columnRange(x, from, to), weighted);
    await algebra.innerProducts(a, weighted, columnRange(products, from, to));
  }
  algebra.release(room);
  return products;
}

/** XᵀMX = I, for an X that is near it. */
export async function normalise(run: Run, x: Block): Promise<void> {
  const { algebra } = run;
  if (x.columns === 0) return;
  const gram = await massProducts(run, x, x);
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
