/** From eigenvectors (y, v) of the augmented matrix, or v of AᵀA, to singular triplets. Blocks here descend by singular value. */
import { type Block, column, columnList, columnRange, pickColumns, transpose } from "../../kernels/block.ts";
import type { LinearAlgebra } from "../../kernels/dense/algebra.ts";
import { inverseCholesky } from "../../kernels/dense/cholesky.ts";
import { symmetricEigen } from "../../kernels/dense/symmetric-eigen.ts";
import type { SolveResult } from "../problem/types.ts";
import type { Augmented } from "./augmented.ts";

export interface Triplet {
  readonly value: number;
  readonly left: Float64Array;
  readonly right: Float64Array;
  /** ‖(Av − σu, Aᵀu − σv)‖/√2 */
  readonly error: number;
}

export interface RightVectors {
  readonly values: number[];
  /** Orthonormal. */
  readonly right: Block;
  /** Multiples of the left vectors, which vanish with σ/α. */
  readonly left: Block;
}

/** The values are ‖Av‖. Among the smallest, whose eigenvalues coincide, a projection of A sorts the vectors out. */
export async function rightVectors(
  algebra: LinearAlgebra,
  matrix: Augmented,
  found: SolveResult,
): Promise<RightVectors> {
  const vectors = found.eigenvectors.toReversed();
  const left = algebra.gather(
    matrix.rows,
    vectors.map((x) => x.subarray(0, matrix.rows)),
  );
  const right = algebra.gather(
    matrix.columns,
    vectors.map((x) => x.subarray(matrix.rows)),
  );
  if (vectors.length === 0) return { values: [], left, right };
  const combine = async (from: number, combinations: Block): Promise<void> => {
    for (const block of [left, right]) await algebra.transform(columnRange(block, from), combinations);
  };
  await combine(0, inverseCholesky(await algebra.innerProducts(right, right)));

  const large = found.eigenvalues.filter((value) => matrix.singularValueOf(value) > 2 * matrix.smallest).length;
  if (large < vectors.length) {
    await separate(algebra, matrix, columnRange(right, 0, large), columnRange(right, large));
    const images = imagesOf(algebra, matrix, columnRange(right, large), 1 / matrix.smallest);
    const { vectors: rotation } = await symmetricEigen(algebra, await algebra.lowerInnerProducts(images, images));
    await combine(
      large,
      pickColumns(
        rotation,
        columnList(rotation).map((_, j) => rotation.columns - 1 - j),
      ),
    );
    algebra.release(images);
  }
  const images = imagesOf(algebra, matrix, right, 1);
  const values = [...algebra.norms(images)];
  algebra.release(images);
  return { values, left, right };
}

/** From eigenvectors of AᵀA. None unless they have converged, since only then are all values large. */
export async function largeTriplets(algebra: LinearAlgebra, matrix: Augmented, found: SolveResult): Promise<Triplet[]> {
  if (found.status !== "converged") return [];
  const right = algebra.gather(matrix.columns, found.eigenvectors.toReversed());
  const left = imagesOf(algebra, matrix, right, 1);
  const values = [...algebra.norms(left)];
  await completeLeft(algebra, left, 0);
  return measureTriplets(algebra, matrix, { values, left, right });
}

function imagesOf(algebra: LinearAlgebra, matrix: Augmented, vectors: Block, factor: number): Block {
  const images = algebra.allocate(matrix.rows, vectors.columns);
  for (const [j, image] of columnList(images).entries()) {
    matrix.multiply(column(vectors, j), image);
    algebra.kernels.dense.axpby(0, image, factor, image);
  }
  return images;
}

/** A trace of a large vector would add to a small value in full. One step of Jacobi's method turns it out. */
async function separate(algebra: LinearAlgebra, matrix: Augmented, large: Block, small: Block): Promise<void> {
  if (large.columns === 0) return;
  const [first, second] = [large, small].map((vectors) => imagesOf(algebra, matrix, vectors, 1 / matrix.norm));
  const angles = await algebra.innerProducts(first, second);
  const squares = algebra.dots(first, first);
  for (const each of columnList(angles)) {
    // A larger angle is between neighbours, where it does no harm and is too much for one step.
    for (const [i, square] of squares.entries()) each[i] = Math.abs(each[i]) < 1e-7 * square ? each[i] / square : 0;
  }
  await algebra.multiplyAdd(-1, large, angles, 1, small);
  await algebra.multiplyAdd(1, small, transpose(angles), 1, large);
  algebra.release(first, second);
}

/** Makes the columns orthonormal. The last `count` are replaced with the directions in `spare` that the others leave. */
export async function completeLeft(algebra: LinearAlgebra, left: Block, count: number, spare?: Block): Promise<void> {
  const known = columnRange(left, 0, left.columns - count);
  algebra.normaliseColumns(known);
  if (known.columns > 0) await algebra.transform(known, inverseCholesky(await algebra.innerProducts(known, known)));
  if (!spare || spare.columns < count) return;
  for (let pass = 0; pass < 2; pass++) await algebra.projectOut(known, spare);
  const { values, vectors } = await symmetricEigen(algebra, await algebra.lowerInnerProducts(spare, spare));
  const best = columnRange(vectors, spare.columns - count);
  algebra.scaleColumns(
    best,
    values.subarray(spare.columns - count).map((square) => square ** -0.5),
  );
  await algebra.multiplyAdd(1, spare, best, 0, columnRange(left, known.columns));
}

export function measureTriplets(
  algebra: LinearAlgebra,
  matrix: Augmented,
  { values, left, right }: RightVectors,
): Triplet[] {
  const transposed = matrix.transposed();
  const [av, atu] = [new Float64Array(matrix.rows), new Float64Array(matrix.columns)];
  return values.map((value, j) => {
    const [u, v] = [column(left, j), column(right, j)];
    matrix.multiply(v, av);
    transposed.multiply(u, atu);
    algebra.kernels.dense.axpby(-value, u, 1, av);
    algebra.kernels.dense.axpby(-value, v, 1, atu);
    return {
      value,
      left: algebra.own(u),
      right: algebra.own(v),
      error: Math.hypot(algebra.norm(av), algebra.norm(atu)) / Math.SQRT2,
    };
  });
}
