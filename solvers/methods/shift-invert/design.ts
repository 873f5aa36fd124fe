import { factorBytes, factorSeconds } from "../../../kernels/factor/ldl.ts";
import { cheapest, costModel } from "../../numerics/cost.ts";
import type { Request } from "../eigensolver.ts";

/** A solve takes eight columns in the time of one. */
export const BLOCK_SIZE = 8;
/** A block grows to this for an eigenvalue with more copies than it has columns. */
export const WIDEST_BLOCK = 64;
const SHARES = [24, 32, 48, 64, 96, 128, 192, 256];

/** What controls a step, whatever its size. */
const STEP_SECONDS = 1.5e-4;
/** First writing a vector takes as long as its products with this many others. */
const FIRST_WRITE_COLUMNS = 300;

export interface Design {
  /** Eigenpairs to take from one shift. More need fewer factorisations, and a larger basis. */
  readonly share: number;
  readonly blockSize: number;
  readonly subspace: number;
  readonly seconds: number;
  readonly vectors: number;
}

/** Lanczos vectors that this many pairs usually take. */
export function expectedVectors(pairs: number): number {
  return 3 * pairs + 10 * BLOCK_SIZE;
}

/** Room for more than that, since memory that is never written costs nothing. A wide block is for a few quick steps. */
export function basisSize(pairs: number, blockSize: number): number {
  return blockSize * Math.max(8, Math.ceil((4.4 * pairs + 28 * BLOCK_SIZE) / blockSize));
}

export function designShifts({ run, settings, count, factor: size }: Request): Design {
  if (!size) throw new Error("Shift-and-invert needs the size of the factor.");
  const { pencil } = run;
  const cost = costModel(run);
  const { factor, solve } = factorSeconds(run.algebra.kernels, size, pencil.size);
  const blockSize = Math.min(settings.blockSize ?? BLOCK_SIZE, WIDEST_BLOCK);
  const shares = settings.subspace ? [Math.max(BLOCK_SIZE, Math.floor((settings.subspace - 100) / 4.4))] : SHARES;
  return cheapest(
    shares.map((share) => {
      const shifts = Math.ceil(count / share);
      const pairs = count / Math.max(1, shifts);
      const basis = Math.min(pencil.size, expectedVectors(pairs));
      const steps = ((basis + pairs) / BLOCK_SIZE) * (solve + (pencil.root?.seconds ?? 0) + STEP_SECONDS);
      const dense = cost.tallProduct(basis, basis + 2 * pairs + 64) + cost.tallProduct(pairs, 3 * pairs + 200);
      const perShift = factor + steps + dense + 2 * cost.eigen(basis) + 20 * STEP_SECONDS;
      return {
        share,
        blockSize,
        subspace: basisSize(pairs, blockSize),
        seconds: 2 * factor + shifts * perShift + cost.tallProduct(basis + count, FIRST_WRITE_COLUMNS),
        vectors: count + 1.5 * basis + pairs + factorBytes(size) / (8 * pencil.size),
      };
    }),
  );
}
