import { constants, existsSync } from "node:fs";
import { access, mkdir, rm } from "node:fs/promises";
import { resolve } from "node:path";
import { InputError } from "../runtime/errors.ts";
import { localExecutor } from "./local.ts";
import { trackProgress } from "./progress.ts";
import { keyOf, loadRecord, pathOf, resultPath } from "./store.ts";
import { reasonOf } from "./task.ts";
import type { Executor, Job, JobContext, JobKind, JobsProgress, Outcome, Task } from "./types.ts";

export interface RunJobsOptions {
  /** Holds one file for each result. Commands may share it. For Slurm, the nodes must see it. */
  readonly directory: string;
  /** Default: `localExecutor()`. */
  readonly executor?: Executor;
  /** Aborting rejects with the signal's reason. Finished jobs stay saved. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: JobsProgress) => void;
  /** Receives warnings, such as that a saved result is damaged. */
  readonly onWarning?: (text: string) => void;
}

/**
 * Runs the jobs that have no sound saved result, and returns one outcome for each job, in order. The caller plans the jobs
 * and merges the outcomes; a job that fails does not stop the others.
 *
 * @example
 * export const square: JobKind<number, number> = { name: "square", module: import.meta.url, run: async (x) => x * x };
 * const outcomes = await runJobs(square, [{ name: "three", input: 3 }], { directory });
 */
export async function runJobs<Input, Result>(
  kind: JobKind<Input, Result>,
  jobs: readonly Job<Input>[],
  { executor = localExecutor(), signal, onProgress, onWarning, ...options }: RunJobsOptions,
): Promise<Outcome<Input, Result>[]> {
  const directory = await prepareDirectory(options.directory);
  const keys = jobs.map((job) => keyOf(kind.name, job.identity ?? job.input));
  const attachmentsOf = (key: string) => (extension: string) => pathOf(directory, key, extension);

  const missing = new Map<string, Task<Input>>();
  for (const [index, key] of keys.entries()) {
    signal?.throwIfAborted();
    const { name, input } = jobs[index];
    const { saved, damage } = await inspect(kind, resultPath(directory, key), attachmentsOf(key));
    if (saved && (await (kind.reusable?.(saved.value, attachmentsOf(key), input) ?? true))) continue;
    if (damage) onWarning?.(`The saved result of ${name} is damaged: ${damage}. It is computed again.`);
    await rm(resultPath(directory, key), { force: true });
    missing.set(key, { name, key, input });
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

  // Results are always read from disk, so a resumed command cannot differ from an unbroken one.
  const outcomes: Outcome<Input, Result>[] = [];
  for (const [index, key] of keys.entries()) {
    const job = jobs[index];
    // The files of a reused result were checked above.
    const { saved, damage } = await inspect(
      missing.has(key) ? kind : {},
      resultPath(directory, key),
      attachmentsOf(key),
    );
    const reason = failures.get(key) ?? (damage ? `its result is damaged: ${damage}` : "it left no result");
    outcomes.push(
      saved
        ? { state: "done", job, result: saved.value, reused: !missing.has(key), attachmentPath: attachmentsOf(key) }
        : { state: "failed", job, reason },
    );
  }
  return outcomes;
}

/** The saved result if it is sound, or else what is wrong with it. Neither, if there is none. */
async function inspect<Result>(
  kind: Pick<JobKind<unknown, Result>, "damage">,
  path: string,
  attachmentPath: JobContext["attachmentPath"],
): Promise<{ saved?: { value: Result }; damage?: string }> {
  if (!existsSync(path)) return {};
  const saved = await loadRecord<Result>(path);
  const damage = saved ? await kind.damage?.(saved.value, attachmentPath) : "its record is not as it was written";
  return damage ? { damage } : { saved };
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
