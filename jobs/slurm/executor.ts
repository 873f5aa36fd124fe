import { existsSync } from "node:fs";
import { loadRecord, resultPath } from "../store.ts";
import type { Batch, BatchObserver, Executor } from "../types.ts";
import { hasEnded } from "./client.ts";
import { readSbatchOptions } from "./options.ts";
import { earlierSubmissions, noticePath, submit } from "./submission.ts";
import { type Element, statesOf, watch } from "./watch.ts";

export interface SlurmOptions {
  /** Passed to sbatch, one option in each string. */
  readonly sbatch?: readonly string[];
  /** Cores to ask for and threads to use in each task. Default: threads follow what Slurm allocates. */
  readonly threads?: number;
  /** Receives a line for each array that is submitted, taken over or left running. */
  readonly onNote?: (text: string) => void;
  /** Receives what the tasks have to say of their nodes. */
  readonly onWarning?: (text: string) => void;
}

/** Slurm's default MaxArraySize allows the indices 0 to 1000. */
const TASKS_PER_ARRAY = 1000;

/**
 * Runs the jobs as a job array and waits for them. Aborting stops only the waiting: the array goes on, and the next run
 * takes over the tasks that are still in the queue.
 */
export function slurmExecutor({ sbatch = [], threads, onNote, onWarning }: SlurmOptions = {}): Executor {
  const options = readSbatchOptions(sbatch);
  return {
    threads,
    async run<Input>(batch: Batch<Input>, observer: BatchObserver): Promise<void> {
      const elements = await stillQueued(batch, observer.signal);
      if (elements.length > 0) onNote?.(`Waiting for ${countTasks(elements.length)} of Slurm job ${jobIds(elements)}.`);

      const queued = new Set(elements.map(({ task }) => task));
      const missing = batch.tasks.filter((task) => !queued.has(task));
      try {
        for (let start = 0; start < missing.length; start += TASKS_PER_ARRAY) {
          observer.signal?.throwIfAborted();
          const part = missing.slice(start, start + TASKS_PER_ARRAY);
          const submission = await submit({ ...batch, tasks: part }, options, threads);
          elements.push(...part.map((task, index) => ({ task, submission, index })));
          onNote?.(`Submitted ${countTasks(part.length)} as Slurm job ${submission.id.job}.`);
        }
        await watch(elements, batch.directory, observer);
        for (const { folder } of new Set(elements.map(({ submission }) => submission))) {
          const notice = await loadRecord<string>(noticePath(folder));
          if (notice) onWarning?.(notice.value);
        }
      } catch (error) {
        const ids = jobIds(elements);
        if (ids) onNote?.(`Slurm job ${ids} goes on. Run the command again to collect it, or stop it: scancel ${ids}`);
        throw error;
      }
    },
  };
}

/** The tasks that an earlier run submitted, and that are still queued or finished a moment ago. */
async function stillQueued({ directory, tasks }: Batch, signal?: AbortSignal): Promise<Element[]> {
  const byKey = new Map(tasks.map((task) => [task.key, task]));
  const earlier = (await earlierSubmissions(directory)).flatMap((submission) =>
    submission.keys.flatMap((key, index) => {
      const task = byKey.get(key);
      return task ? [{ task, submission, index }] : [];
    }),
  );
  const queued = new Map<string, Element>();
  for (const [element, state] of await statesOf(earlier, signal)) {
    const { key } = element.task;
    // A task lingers as COMPLETING after it was killed, and will write nothing more.
    const alive = !hasEnded(state) && state !== "COMPLETING";
    if (alive || existsSync(resultPath(directory, key))) queued.set(key, element);
  }
  return [...queued.values()];
}

function jobIds(elements: readonly Element[]): string {
  return [...new Set(elements.map(({ submission }) => submission.id.job))].join(" ");
}

function countTasks(count: number): string {
  return count === 1 ? "1 task" : `${count} tasks`;
}
