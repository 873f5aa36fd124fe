/**
 * A null vector that K and M share makes K − σM singular at every shift. The other eigenvalues are still well defined,
 * and a spring to the ground on one row of each such vector leaves them as they are: the vector becomes one with an
 * infinite eigenvalue, and every other eigenvector takes the multiple of it that is zero on that row.
 */
import { column } from "../../kernels/block.ts";
import type { Context } from "./context.ts";
import { gaussianBlock } from "./random-block.ts";
import type { ShiftedPencil } from "./shifted-pencil.ts";

/** In the scaled matrix, a column this small gives a zero pivot. The rounding of all the vector's rows adds up in it. */
const ZERO_COLUMN = 1e-10;
/** The scaled K and M shorten a null vector to this part of its length, or less. */
const ZERO_IMAGE = 1e-13;
/** An entry of a null vector that is smaller than this part of the largest is rounding. */
const ZERO_ENTRY = 1e-7;
const ROWS_NAMED = 10;

/** Grounds the null vectors that K and M share, and warns of them. Returns whether there were any. */
export async function groundSharedNullSpace(context: Context, shifted: ShiftedPencil): Promise<boolean> {
  const { algebra, pencil } = context;
  // This shift has nothing to do with the matrix but its size, so it is unlikely to be an eigenvalue.
  const shift = -0.37 * (shifted.scales.quantile(0.5) || 1);
  const { zero } = await shifted.factorise(shift, { tiny: ZERO_COLUMN });
  if (zero === 0) return false;

  // A solve leaves 0 on the rows of the zero pivots. With random numbers on those rows alone, L⁻ᵀ gives a null vector.
  const { ldl, ones, scale } = shifted;
  const [x, y] = [gaussianBlock(context, 1), algebra.allocate(pencil.size, 1)];
  ldl.sweep("solve", ones, x, ones, y);
  const isZeroPivot = column(y, 0).map((entry) => Number(entry === 0));
  ldl.sweep("inverse Lt", isZeroPivot, x, scale, x);
  const entries = column(x, 0).map((entry, row) => Math.abs(entry) / scale[row]);
  const largest = entries.reduce((most, entry) => Math.max(most, entry));
  const scaledImage = (): number => algebra.norm(column(y, 0).map((entry, row) => scale[row] * entry));
  await pencil.multiplyStiffness(x, y);
  const byStiffness = scaledImage();
  await pencil.multiplyMass(x, y);
  const isShared = Math.max(byStiffness, -shift * scaledImage()) <= ZERO_IMAGE * algebra.norm(entries);
  algebra.release(x, y);
  if (!isShared) return false;

  await shifted.ground(isZeroPivot.map((isGrounded, row) => isGrounded / scale[row] ** 2));
  const rows = new Set<number>();
  for (const [row, entry] of entries.entries()) {
    if (isZeroPivot[row] || entry > ZERO_ENTRY * largest) rows.add(Math.floor(row / pencil.copies) + 1);
  }
  context.warn(sharedNullWarning(Math.ceil(zero / pencil.copies), [...rows]));
  return true;
}

function sharedNullWarning(vectors: number, rows: readonly number[]): string {
  const more = rows.length > ROWS_NAMED ? ` and ${rows.length - ROWS_NAMED} more` : "";
  return (
    `The stiffness and mass matrices share ${vectors === 1 ? "a null vector" : `${vectors} null vectors`}, on ` +
    `${rows.length === 1 ? "row" : "rows"} ${rows.slice(0, ROWS_NAMED).join(", ")}${more}, counting from 1. Unused ` +
    "unknowns, a pressure that is not pinned or a constraint that is stated twice cause this. The eigenvalues are not " +
    "affected, but any such null vector may be added to an eigenvector."
  );
}
