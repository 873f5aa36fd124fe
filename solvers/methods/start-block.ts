import { type Block, columnList } from "../../kernels/block.ts";
import { InputError } from "../../matrix/errors.ts";
import type { Round } from "./eigensolver.ts";

export function checkStartBlock(vectors: readonly ArrayLike<number>[], size: number): void {
  for (const [j, vector] of vectors.entries()) {
    if (vector?.length !== size) throw new InputError(`Vector ${j} of the start block must have ${size} entries.`);
    const largest = Float64Array.from(vector).reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    if (!(largest > 1e-30 && largest < 1e30)) {
      throw new InputError(`Vector ${j} of the start block must be finite, with a norm from 1e-30 to 1e30.`);
    }
  }
}

/** The caller's start block in the first round, and otherwise a Gaussian one; either with the locked vectors removed. */
export async function fillStartBlock({ run, settings, locked, index }: Round, block: Block): Promise<void> {
  const given = index === 0 && settings.startBlock?.length === block.columns && settings.startBlock;
  for (const [j, vector] of columnList(block).entries()) {
    if (given) vector.set(given[j]);
    else run.random.fillGaussian(vector);
  }
  if (given) run.pencil.root?.apply("Ct", block, block);
  await run.algebra.projectOut(locked, block);
}

export async function startBlock(round: Round, columns: number): Promise<Block> {
  const block = round.run.algebra.allocate(round.run.operator.size, columns);
  await fillStartBlock(round, block);
  return block;
}
