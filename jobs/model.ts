import { constants } from "node:fs";
import { access, mkdir, rm } from "node:fs/promises";
import { resolve } from "node:path";
import { InputError } from "../matrix/errors.ts";
import { localExecutor } from "./local.ts";
import { trackProgress } from "./progress.ts";
import { keyOf, loadRecord, pathOf, resultPath } from "./store.ts";
import { reasonOf } from "./task.ts";
import type { Executor, Job, JobKind, JobsProgress, Outcome, Task } from "./types.ts";

export interface RunJobsOptions {
  /** Holds one file for each result. Runs may share it. For Slurm, the nodes must see it. */
  readonly directory: string;
  /** Default: `localExecutor()`. */
  readonly executor?: Executor;
  /** Aborting rejects with the signal's reason. Finished jobs stay saved. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: JobsProgress) => void;
}

/**
 * Runs the jobs that have no saved result, and returns one outcome for each job, in order. The caller plans the jobs
 * and merges the outcomes; a job that fails does not stop the others.
 *
 * @example
 * export const square: JobKind<number, number> = { name: "square", module: import.meta.url, run: async (x) => x * x };
 * const outcomes = await runJobs(square, [{ name: "three", input: 3 }], { directory });
 */
export async function runJobs<Input, Result>(
  kind: JobKind<Input, Result>,
  jobs: readonly Job<Input>[],
  { executor = localExecutor(), signal, onProgress, ...options }: RunJobsOptions,
): Promise<Outcome<Input, Result>[]> {
  const directory = await prepareDirectory(options.directory);
  const keys = jobs.map((job) => keyOf(kind.name, job.identity ?? job.input));
  const attachmentsOf = (key: string) => (extension: string) => pathOf(directory, key, extension);

  const missing = new Map<string, Task<Input>>();
  for (const [index, key] of keys.entries()) {
    const saved = await loadRecord<Result>(resultPath(directory, key));
    if (saved && (await (kind.reusable?.(saved.value, attachmentsOf(key), jobs[index].input) ?? true))) continue;
    await rm(resultPath(directory, key), { force: true });
    missing.set(key, { name: jobs[index].name, key, input: jobs[index].input });
  }

  const failures = new Map<string, string>();
  const costs = new Map(keys.map((key, index) => [key, jobs[index].cost ?? 1]));
  const progress = trackProgress(costs, missing.keys(), onProgress);
  if (missing.size > 0) {
    const onEnded = (task: Task, failure?: string): void => {
      if (failure !== undefined) failures.set(task.key, failure);
      progress.onEnded(task, failure);
    };
    await executor.run({ kind, directory, tasks: [...missing.values()] }, { ...progress, onEnded, signal });
  }

  // Results are always read from disk, so a resumed run cannot differ from an unbroken one.
  const outcomes: Outcome<Input, Result>[] = [];
  for (const [index, key] of keys.entries()) {
    const job = jobs[index];
    const saved = await loadRecord<Result>(resultPath(directory, key));
    outcomes.push(
      saved
        ? { state: "done", job, result: saved.value, reused: !missing.has(key), attachmentPath: attachmentsOf(key) }
        : { state: "failed", job, reason: failures.get(key) ?? "it left no result" },
    );
  }
  return outcomes;
}

/** Creates the folder where needed, and returns its absolute path. */
export async function prepareDirectory(directory: string): Promise<string> {
  try {
    await mkdir(directory, { recursive: true });
    await access(directory, constants.W_OK);
    return resolve(directory);
  } catch (error) {
    throw new InputError(`Cannot keep results in "${directory}": ${reasonOf(error)}`);
  }
}
