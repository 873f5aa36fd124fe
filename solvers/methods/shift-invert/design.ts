import { factorBytes, factorSeconds } from "../../../kernels/factor/ldl.ts";
import type { Analysis } from "../../../kernels/types.ts";
import { cheapest, costModel, lanczosDenseSeconds } from "../../numerics/cost.ts";
import type { Request } from "../eigensolver.ts";

/** A solve takes eight columns in the time of one. */
export const BLOCK_SIZE = 8;
/** A block grows to this for an eigenvalue with more copies than it has columns. */
export const WIDEST_BLOCK = 64;
const SHARES = [24, 32, 48, 64, 96, 128, 192, 256];

export interface Design {
  /** Eigenpairs to take from one shift. More need fewer factorisations, and a larger basis. */
  readonly share: number;
  readonly blockSize: number;
  readonly subspace: number;
  readonly seconds: number;
  readonly vectors: number;
}

/** Lanczos vectors that this many pairs usually take. */
function expectedVectors(pairs: number): number {
  return 2.2 * pairs + 14 * BLOCK_SIZE;
}

/** Room for twice that, since memory that is never written costs nothing. A wide block is for a few quick steps. */
export function basisSize(pairs: number, blockSize: number): number {
  return blockSize * Math.max(8, Math.ceil((2 * expectedVectors(pairs)) / blockSize));
}

export function designShifts({ run, settings, count }: Request, analysis: Analysis): Design {
  const { size, root } = run.pencil;
  const cost = costModel(run);
  const { factor, solve } = factorSeconds(run.algebra.kernels, analysis, size);
  const blockSize = Math.min(settings.blockSize ?? BLOCK_SIZE, WIDEST_BLOCK);
  const shares = settings.subspace ? [Math.max(BLOCK_SIZE, Math.floor((settings.subspace - 100) / 4.4))] : SHARES;
  return cheapest(
    shares.map((share) => {
      const shifts = Math.ceil(count / share);
      const pairs = count / Math.max(1, shifts);
      const basis = Math.min(size, expectedVectors(pairs));
      const solves = ((basis + pairs) / BLOCK_SIZE) * (solve + (root?.seconds ?? 0));
      const perShift = factor + solves + lanczosDenseSeconds(cost, pairs, BLOCK_SIZE / 2, basis, basis);
      const vectors = count + 1.5 * basis + 2 * pairs + factorBytes(analysis) / (8 * size);
      return {
        share,
        blockSize,
        subspace: basisSize(pairs, blockSize),
        seconds: 2 * factor + shifts * perShift,
        vectors,
      };
    }),
  );
}
