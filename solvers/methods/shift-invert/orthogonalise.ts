/** Keeps the pairs from different shifts M-orthogonal. */
import { type Block, column, columnList, columnRange, entry, transpose, zeros } from "../../../kernels/block.ts";
import { inverseCholesky } from "../../../kernels/dense/cholesky.ts";
import { type Eigenpair, measureVectors, roundingOf } from "../../numerics/eigenpairs.ts";
import type { Run } from "../../numerics/run.ts";
import type { Ledger } from "./ledger.ts";

/** Pairs are orthogonalised where their errors would allow a larger overlap than this. */
const LARGEST_OVERLAP = 1e-12;
/** Through eight Gaussian sums, an overlap of 2e-10 looks this small with a chance below 1e-8. */
const SKETCHED_OVERLAP = 3e-11;
/** A larger overlap is no error: the vector may be a copy of one that is found. */
const COPY_OVERLAP = 1e-3;

type Fresh = Pick<Eigenpair, "value" | "error" | "magnitude">;

/**
 * Makes X M-orthogonal to the found pairs: to those near enough to matter, and to all if the sketch shows that this was
 * not enough. Returns which columns are not copies of those.
 */
export async function removeFound(
  run: Run,
  ledger: Ledger,
  fresh: readonly Fresh[],
  x: Block,
  scratch: Block,
): Promise<boolean[]> {
  const { algebra, pencil } = run;
  const values = fresh.map(({ value }) => value);
  const [lowest, highest] = [Math.min(...values), Math.max(...values)];
  const worst = Math.max(...fresh.map((pair) => pair.error + roundingOf(run, pair)));
  const near = ledger.pairs.filter(
    ({ value }, i) => worst + ledger.bounds[i] > LARGEST_OVERLAP * Math.max(lowest - value, value - highest),
  );
  const weighted = pencil.mass ? columnRange(scratch, 0, x.columns) : x;
  const hasFar = near.length < ledger.pairs.length && x.columns > 0;
  const isNew = await removePairs(run, ledger, near, { fresh, x, weighted });
  if (!hasFar) return isNew;
  if (pencil.mass) await pencil.multiplyMass(x, weighted);
  if (algebra.largestNorm(await algebra.innerProducts(ledger.sketch, weighted)) < SKETCHED_OVERLAP) return isNew;
  const isStillNew = await removePairs(run, ledger, ledger.pairs, { fresh, x, weighted });
  return isNew.map((first, j) => first && isStillNew[j]);
}

async function removePairs(
  run: Run,
  ledger: Ledger,
  near: readonly Eigenpair[],
  { fresh, x, weighted }: { fresh: readonly Fresh[]; x: Block; weighted: Block },
): Promise<boolean[]> {
  const { algebra, pencil } = run;
  const isNew = fresh.map(() => true);
  if (near.length === 0 || x.columns === 0) return isNew;
  const found = algebra.gather(
    x.rows,
    near.map(({ vector }) => vector),
  );
  let isMended = false;
  for (let pass = 0, removed = 1; pass < 2 && removed > COPY_OVERLAP; pass++) {
    if (pencil.mass) await pencil.multiplyMass(x, weighted);
    const overlaps = await algebra.innerProducts(found, weighted);
    const swamping = takeSwamping(overlaps, near, fresh);
    await algebra.multiplyAdd(-1, found, overlaps, 1, x);
    if (swamping) await algebra.multiplyAdd(-1, x, transpose(swamping), 1, found);
    isMended ||= swamping !== undefined;
    removed = algebra.largestNorm(overlaps);
    const lengths = removed > COPY_OVERLAP ? await massNorms(run, x, weighted) : [];
    for (const [j, length] of lengths.entries()) isNew[j] &&= length > 0.5;
  }
  if (isMended) {
    const mended = await measureVectors(run, found);
    ledger.replace(
      near,
      mended.map((pair, i) => ({ ...pair, error: near[i].error + Math.abs(pair.value - near[i].value) })),
    );
  } else algebra.release(found);
  return isNew;
}

/**
 * In a graded matrix, a trace of a large pair would swamp a small one. Such an overlap is the large pair's error, so it
 * is moved to a block of its own, to be removed from that pair.
 */
function takeSwamping(overlaps: Block, found: readonly Fresh[], fresh: readonly Fresh[]): Block | undefined {
  let swamping: Block | undefined;
  for (const [j, products] of columnList(overlaps).entries()) {
    if (products.some((overlap) => Math.abs(overlap) > 1e-6)) continue;
    for (let i = 0; i < products.length; i++) {
      if (found[i].magnitude <= 100 * fresh[j].magnitude) continue;
      if (Math.abs(products[i]) > LARGEST_OVERLAP) {
        swamping ??= zeros(overlaps.rows, overlaps.columns);
        column(swamping, j)[i] = products[i];
      }
      products[i] = 0;
    }
  }
  return swamping;
}

async function massNorms({ algebra, pencil }: Run, x: Block, weighted: Block): Promise<number[]> {
  if (pencil.mass) await pencil.multiplyMass(x, weighted);
  return columnList(x).map((vector, j) => Math.sqrt(algebra.kernels.dense.dot(vector, column(weighted, j))));
}

/** XᵀMX = I, for an X that is near it. */
export async function normalise({ algebra, pencil }: Run, x: Block, scratch: Block): Promise<void> {
  if (x.columns === 0) return;
  if (pencil.mass) await pencil.multiplyMass(x, scratch);
  const gram = await algebra.innerProducts(x, pencil.mass ? scratch : x);
  const isOrthogonal = columnList(gram).every((products, j) =>
    products.every((product, i) => i === j || Math.abs(product) < LARGEST_OVERLAP),
  );
  if (!isOrthogonal) return void (await algebra.transform(x, inverseCholesky(gram)));
  for (const [j, vector] of columnList(x).entries()) {
    algebra.kernels.dense.axpby(0, vector, entry(gram, j, j) ** -0.5, vector);
  }
}
