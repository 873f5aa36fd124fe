/** Whether a slice's file still holds the vectors that were found. */
import { stat } from "node:fs/promises";
import { type CsrMatrix, multiplyCsr } from "../../matrix/csr.ts";
import { checksumOfFile, readVectors } from "./arrays.ts";

export interface StoredPencil {
  readonly stiffness: CsrMatrix;
  readonly mass?: CsrMatrix;
}

interface StoredPairs {
  readonly eigenvalues: readonly number[];
  readonly residuals: readonly number[];
  /** The estimate of ‖K‖ in the residuals. */
  readonly norm: number;
  /** Of the vectors' file. Releases wrote none. */
  readonly checksum?: string;
}

/** What rounding may add to a relative residual that is computed again. */
const RESIDUAL_ROUNDING = 1e-13;
/** Releases kept xᵀMx at least this close to 1. */
const LENGTH_ERROR = Math.sqrt(Number.EPSILON);

/** Says what is wrong with the vectors at `path`, if anything is. */
export async function damageOf(path: string, pairs: StoredPairs, pencil: StoredPencil): Promise<string | undefined> {
  const file = await stat(path).catch(() => undefined);
  if (!file) return "its vectors are missing";
  if (file.size !== pairs.eigenvalues.length * pencil.stiffness.size * Float64Array.BYTES_PER_ELEMENT)
    return "the file of its vectors has the wrong length";
  if (pairs.checksum === undefined) return damageByResidual(path, pairs, pencil);
  return (await checksumOfFile(path)) === pairs.checksum ? undefined : "its vectors do not match their checksum";
}

/** Each pair must have the residual that was recorded. A vector of zeros has none, so its length is checked too. */
async function damageByResidual(
  path: string,
  { eigenvalues, residuals, norm }: StoredPairs,
  { stiffness, mass }: StoredPencil,
): Promise<string | undefined> {
  const { size } = stiffness;
  const [kx, massImage] = [new Float64Array(size), new Float64Array(size)];
  const massNorm = mass ? largestRowSum(mass) : 0;
  let index = 0;
  for await (const x of readVectors(path, size, 0, eigenvalues.length)) {
    const [value, recorded] = [eigenvalues[index], residuals[index]];
    index++;
    multiplyCsr(stiffness, x, kx);
    if (mass) multiplyCsr(mass, x, massImage);
    const mx = mass ? massImage : x;
    // Both comparisons fail for NaN.
    if (!(Math.abs(dot(x, mx) - 1) <= LENGTH_ERROR)) return `its vector ${index} does not have length 1`;
    const scale = (norm + Math.abs(value) * massNorm) * Math.sqrt(dot(x, x)) || 1;
    for (let row = 0; row < size; row++) kx[row] = (kx[row] - value * mx[row]) / scale;
    if (!(Math.sqrt(dot(kx, kx)) <= 2 * recorded + RESIDUAL_ROUNDING))
      return `its pair ${index} has a larger residual than was recorded`;
  }
  return undefined;
}

function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** A bound on the 2-norm of a symmetric matrix. */
function largestRowSum({ size, rowPointers, values }: CsrMatrix): number {
  let largest = 0;
  for (let row = 0; row < size; row++) {
    let sum = 0;
    for (let p = rowPointers[row]; p < rowPointers[row + 1]; p++) sum += Math.abs(values[p]);
    largest = Math.max(largest, sum);
  }
  return largest;
}
