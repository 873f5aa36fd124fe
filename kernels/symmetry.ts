import type { CsrMatrix } from "../matrix/csr.ts";
import { addonKernel, compiled } from "./precompiled.ts";

/** Fewer are checked before a thread has started. */
const ENTRIES_PER_THREAD = 2e5;
/** Each copies the row pointers, and the check waits on memory. */
const MOST_PARTS = 4;

/** Whether arrays of matching lengths hold sorted rows of a finite matrix with Aᵀ = mirror·A. They may hold anything. */
export function isSortedSymmetric(matrix: CsrMatrix, mirror: number, threads: number): boolean {
  const parts = Math.min(threads, MOST_PARTS, Math.floor(matrix.values.length / ENTRIES_PER_THREAD));
  const kernel = parts > 1 && addonKernel();
  return (
    (kernel ? kernel.upperSurplusOnThreads(matrix, mirror, parts) : compiled.upperSurplus(matrix, mirror, 0, 1)) === 0
  );
}
