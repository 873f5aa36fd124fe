import type { Block } from "../kernels/block.ts";
import { InputError } from "../kernels/errors.ts";
import type { Problem } from "./eigensolver.ts";
import { gaussianBlock } from "./run.ts";

/** The caller's start block in the first round, and otherwise a Gaussian one; either with the locked vectors removed. */
export async function startBlock({ run, settings, locked, round }: Problem, columns: number): Promise<Block> {
  const { algebra, operator } = run;
  const given = round === 0 && settings.startBlock?.length === columns ? settings.startBlock : undefined;
  if (given?.some((vector) => vector?.length !== operator.size)) {
    throw new InputError(`Each vector of the start block must have ${operator.size} entries.`);
  }
  const block = given ? algebra.gather(operator.size, given) : gaussianBlock(run, columns);
  const largest = algebra.largestNorm(block);
  if (!(largest > 1e-30 && largest < 1e30)) {
    throw new InputError("The start block must be finite, with a norm from 1e-30 to 1e30.");
  }
  await algebra.projectOut(locked, block);
  return block;
}
