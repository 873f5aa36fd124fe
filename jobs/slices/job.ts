import { stat } from "node:fs/promises";
import type { CsrMatrix } from "../../matrix/csr.ts";
import type { SolveOptions } from "../../solvers/problem/types.ts";
import type { SliceSummary } from "../../solvers/search/slicing/merge.ts";
import type { SlicePlan } from "../../solvers/search/slicing/plan.ts";
import { solveSlice } from "../../solvers/slices.ts";
import type { JobContext, JobKind } from "../types.ts";
import { loadSavedMatrix, type SavedMatrix, saveArrays } from "./arrays.ts";

/** The options that can travel to another process. */
export type SliceSettings = Omit<SolveOptions, "signal" | "onProgress" | "onWarning" | "threads" | "startBlock">;

export interface SliceInput {
  readonly matrix: SavedMatrix;
  readonly plan: SlicePlan;
  readonly index: number;
  readonly settings: SliceSettings;
}

export const VECTORS_EXTENSION = "f64";

/** Solves one slice. Its vectors go to a file beside the result. */
export const sliceKind: JobKind<SliceInput, SliceSummary> = {
  name: "slice",
  module: import.meta.url,
  run: async (input, context) => runSlice(await loadSavedMatrix(input.matrix), input, context),
  async reusable({ status, eigenvalues }, attachmentPath, { matrix }): Promise<boolean> {
    const vectors = await stat(attachmentPath(VECTORS_EXTENSION)).catch(() => undefined);
    return (
      status === "converged" && vectors?.size === eigenvalues.length * matrix.size * Float64Array.BYTES_PER_ELEMENT
    );
  },
};

export async function runSlice(
  matrix: CsrMatrix,
  { plan, index, settings }: SliceInput,
  { threads, signal, attachmentPath }: JobContext,
  onWarning?: SolveOptions["onWarning"],
): Promise<SliceSummary> {
  const { eigenvectors, ...summary } = await solveSlice(matrix, plan, index, {
    ...settings,
    threads,
    signal,
    onWarning,
  });
  await saveArrays(attachmentPath(VECTORS_EXTENSION), eigenvectors);
  return summary;
}
