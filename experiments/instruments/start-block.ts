import { Random } from "../../kernels/random.ts";

/** Apart from the streams that the solvers and the generated matrices draw from. */
const STREAM = 0x57a27;

/** Gaussian vectors. Every method in a comparison gets the same ones. */
export function startBlock(size: number, columns: number, seed: number): Float64Array[] {
  const random = new Random(seed, STREAM);
  return Array.from({ length: columns }, () => {
    const column = new Float64Array(size);
    random.fillGaussian(column);
    return column;
  });
}
