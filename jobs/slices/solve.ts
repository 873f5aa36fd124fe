import { contentHash } from "../../datasets/fingerprint.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import type { Interval, SolveOptions } from "../../solvers/problem/types.ts";
import type { SlicePlan } from "../../solvers/search/slicing/plan.ts";
import { planSlices } from "../../solvers/slices.ts";
import { prepareDirectory, type RunJobsOptions, runJobs } from "../model.ts";
import { keyOf, loadRecord, pathOf, resultPath, saveRecord } from "../store.ts";
import { allocatedThreads } from "../threads.ts";
import type { Job, JobContext } from "../types.ts";
import { saveMatrix } from "./arrays.ts";
import { runSlice, type SliceInput, type SliceSettings, sliceKind } from "./job.ts";
import { type DiskSolution, mergeOutcomes } from "./merge.ts";

interface DiskSolveOptions extends RunJobsOptions, Pick<SolveOptions, "onWarning"> {}

/** Plans the slices, runs those that the directory lacks, and merges. At most one slice's vectors are in memory. */
export async function solveOnDisk(
  matrix: CsrMatrix,
  interval: Interval,
  settings: SliceSettings,
  { onWarning, ...options }: DiskSolveOptions,
): Promise<DiskSolution> {
  const directory = await prepareDirectory(options.directory);
  const hash = contentHash(matrix);
  // The time limit decides whether a slice is tried, not what it finds, so raising it keeps the finished slices.
  const problem = { matrix: hash, interval, settings: { ...settings, maxSeconds: undefined } };

  // The plan is saved too: made again with another thread count, its cuts could move by a rounding error.
  const planPath = resultPath(directory, keyOf("plan", problem));
  let plan = (await loadRecord<SlicePlan>(planPath))?.value;
  if (!plan) {
    const threads = options.executor?.threads ?? allocatedThreads();
    plan = await planSlices(matrix, interval, { ...settings, threads, signal: options.signal, onWarning });
    await saveRecord(planPath, plan);
  }

  // Tasks read this copy, since the source may be a pipe, a download, or a file that changes while they queue.
  const saved = await saveMatrix(pathOf(directory, keyOf("matrix", hash), "csr"), matrix);
  const jobs = plan.slices.map(
    (slice, index): Job<SliceInput> => ({
      name: `slice ${index + 1} of ${plan.slices.length} [${slice.map((end) => +end.toPrecision(6)).join(", ")}]`,
      input: { matrix: saved, plan, index, settings },
      identity: { ...problem, plan, index },
    }),
  );
  const inThisProcess = {
    ...sliceKind,
    run: (input: SliceInput, context: JobContext) => runSlice(matrix, input, context, onWarning),
  };
  return mergeOutcomes(plan, await runJobs(inThisProcess, jobs, options), matrix.size);
}
