import { contentHash } from "../../datasets/fingerprint.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import { mapBack } from "../../solvers/problem/reduce.ts";
import { resolveSelection } from "../../solvers/problem/selection.ts";
import type { Selection, SolveOptions } from "../../solvers/problem/types.ts";
import type { SlicePlan } from "../../solvers/search/slicing/plan.ts";
import { planSlices } from "../../solvers/slices.ts";
import { prepareDirectory, type RunJobsOptions, runJobs } from "../model.ts";
import { keyOf, loadRecord, pathOf, resultPath, saveRecord } from "../store.ts";
import { allocatedThreads } from "../threads.ts";
import type { Job, JobContext } from "../types.ts";
import { type SavedMatrix, saveMatrix } from "./arrays.ts";
import { runSlice, type SliceInput, type SliceSettings, sliceKind } from "./job.ts";
import { type DiskSolution, mergeOutcomes } from "./merge.ts";

interface DiskSolveOptions extends RunJobsOptions, Pick<SolveOptions, "onWarning"> {
  readonly mass?: CsrMatrix;
}

/** Plans the slices, runs those that the directory lacks, and merges. At most one slice's vectors are in memory. */
export async function solveOnDisk(
  matrix: CsrMatrix,
  selection: Selection,
  settings: SliceSettings,
  { onWarning, mass, ...options }: DiskSolveOptions,
): Promise<DiskSolution> {
  const wanted = resolveSelection(selection, settings.hertz);
  const directory = await prepareDirectory(options.directory);
  const [hash, massHash] = [contentHash(matrix), mass && contentHash(mass)];
  const threads = options.executor?.threads ?? allocatedThreads();
  // Tasks read a copy, since the source may be a pipe, a download, or a file that changes while they queue.
  const copy = (source: CsrMatrix, key?: string): Promise<SavedMatrix> =>
    saveMatrix(pathOf(directory, keyOf("matrix", key), "csr"), source);
  const inThisProcess = {
    ...sliceKind,
    run: (input: SliceInput, context: JobContext) => runSlice({ stiffness: matrix, mass }, input, context, onWarning),
  };

  for (let attempt = 0; ; attempt++) {
    // The time limit decides whether a slice is tried, not what it finds, so raising it keeps the finished slices.
    const problem = {
      ...{ matrix: hash, mass: massHash, interval: selection, attempt: attempt || undefined },
      settings: { ...settings, maxSeconds: undefined },
    };
    const plan = await keptPlan(resultPath(directory, keyOf("plan", problem)), () =>
      planSlices(matrix, selection, { ...settings, mass, threads, signal: options.signal, onWarning }, attempt),
    );
    const copies = { matrix: await copy(matrix, hash), mass: mass && (await copy(mass, massHash)) };
    const jobs = plan.slices.map(
      (slice, index): Job<SliceInput> => ({
        name: `slice ${index + 1} of ${plan.slices.length} ${describe(plan.selection ?? slice)}`,
        input: { ...copies, plan, index, settings },
        identity: { ...problem, plan, index },
      }),
    );
    const solution = mergeOutcomes(plan, await runJobs(inThisProcess, jobs, options), matrix.size, wanted);
    if (solution) return { ...solution, summary: mapBack(solution.summary, settings) };
  }
}

/** The plan is saved too: made again with another thread count, its cuts could move by a rounding error. */
async function keptPlan(path: string, make: () => Promise<SlicePlan>): Promise<SlicePlan> {
  const saved = await loadRecord<SlicePlan>(path);
  if (saved) return saved.value;
  const plan = await make();
  await saveRecord(path, plan);
  return plan;
}

function describe(selection: Selection): string {
  if ("length" in selection) return `[${selection.map((end) => +end.toPrecision(6)).join(", ")}]`;
  return `(${Object.entries(selection).flat().join(" ")})`;
}
