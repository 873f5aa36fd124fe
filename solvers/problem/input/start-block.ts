import { InputError } from "../../../runtime/errors.ts";

export function checkStartBlock(vectors: readonly ArrayLike<number>[], size: number): void {
  for (const [j, vector] of vectors.entries()) {
    if (vector?.length !== size) throw new InputError(`Vector ${j} of the start block must have ${size} entries.`);
    const largest = Float64Array.from(vector).reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    if (!(largest > 1e-30 && largest < 1e30)) {
      throw new InputError(`Vector ${j} of the start block must be finite, with a norm from 1e-30 to 1e30.`);
    }
  }
}
