import { existsSync } from "node:fs";
import { InputError } from "../../runtime/errors.ts";
import { loadRecord, resultPath } from "../store.ts";
import type { Batch, BatchObserver, Executor, Task } from "../types.ts";
import { type ArrayId, cancelCommand, hasEnded, isTooMany, largestArray, type Patience } from "./client.ts";
import { readSbatchOptions, type SbatchOptions } from "./options.ts";
import { earlierSubmissions, noticePath, type Submission, submit } from "./submission.ts";
import { cancelHopeless, type Element, lookUp, Watcher } from "./watch.ts";

export interface SlurmOptions {
  /** Passed to sbatch, one option in each string. */
  readonly sbatch?: readonly string[];
  /** Cores to ask for and threads to use in each task. Default: threads follow what Slurm allocates. */
  readonly threads?: number;
  /** Receives a line for each array that is submitted, taken over, held up or left running. */
  readonly onNote?: (text: string) => void;
  /** Receives what the tasks have to say of their nodes. */
  readonly onWarning?: (text: string) => void;
  readonly patience?: Partial<Omit<Patience, "signal">>;
}

const PATIENCE = { outageMilliseconds: 300_000, fileMilliseconds: 60_000 };
/** For a cluster that does not tell. Slurm's default MaxArraySize allows this many. */
const USUAL_ARRAY_SIZE = 1000;
/** A controller that answers squeue but loses every submission will not get better. */
const MOST_LOST_SUBMISSIONS = 4;

/**
 * Runs the jobs as job arrays and waits for them. Aborting stops only the waiting: the arrays go on, and the next command
 * takes over the tasks that are still in the queue.
 */
export function slurmExecutor(options: SlurmOptions = {}): Executor {
  const sbatch = readSbatchOptions(options.sbatch ?? []);
  return {
    threads: options.threads,
    placement: ["slurm", ...sbatch.placement],
    run: (batch, observer) => new SlurmRun(batch, observer, options, sbatch).finish(),
  };
}

class SlurmRun {
  private readonly batch: Batch;
  private readonly options: SlurmOptions;
  private readonly sbatch: SbatchOptions;
  private readonly patience: Patience;
  private readonly watcher: Watcher;
  private readonly submissions = new Set<Submission>();
  private missing: readonly Task[];

  constructor(batch: Batch, observer: BatchObserver, options: SlurmOptions, sbatch: SbatchOptions) {
    this.batch = batch;
    this.options = options;
    this.sbatch = sbatch;
    this.patience = { ...PATIENCE, ...options.patience, signal: observer.signal };
    this.watcher = new Watcher(batch.directory, observer, this.patience, (text) => options.onNote?.(text));
    this.missing = batch.tasks;
  }

  async finish(): Promise<void> {
    const { options, watcher } = this;
    try {
      await this.takeOver();
      await this.submitMissing();
      while (watcher.open.size > 0) await watcher.poll();
    } catch (error) {
      const ids = idsOf(watcher.open);
      const commands = ids.map(cancelCommand).join("; ");
      if (commands)
        options.onNote?.(
          `Slurm job ${jobsOf(ids)} goes on. Run the command again to collect it, or stop it: ${commands}`,
        );
      throw error;
    }
    for (const { folder } of this.submissions) {
      const notice = await loadRecord<string>(noticePath(folder));
      if (notice) options.onWarning?.(notice.value);
    }
  }

  /** Of the tasks that an earlier command submitted, follows those that are still queued or finished a moment ago. */
  private async takeOver(): Promise<void> {
    const { batch, options, patience } = this;
    const byKey = new Map(batch.tasks.map((task) => [task.key, task]));
    const earlier = (await earlierSubmissions(batch, patience)).flatMap((submission) =>
      submission.keys.flatMap((key, index) =>
        byKey.has(key) ? [{ task: byKey.get(key) as Task, submission, index }] : [],
      ),
    );
    const queued = await lookUp(earlier, patience);
    const cancelled = await cancelHopeless(queued, patience);
    if (cancelled.size > 0) {
      const reasons = [...new Set(cancelled.values())].join(", ");
      options.onNote?.(
        `Slurm job ${jobsOf(idsOf(cancelled.keys()))} could never start (${reasons}), and is cancelled.`,
      );
    }
    const taken = new Map<Task, Element>();
    for (const [element, task] of queued) {
      // A task lingers as COMPLETING after it was killed, and will write nothing more.
      const isAlive = !hasEnded(task) && task?.state !== "COMPLETING" && !cancelled.has(element);
      if (isAlive || existsSync(resultPath(batch.directory, element.task.key))) taken.set(element.task, element);
    }
    if (taken.size > 0)
      options.onNote?.(`Waiting for ${countTasks(taken.size)} of Slurm job ${jobsOf(idsOf(taken.values()))}.`);
    this.follow([...taken.values()]);
  }

  /** Halves an array that is refused for its size. When even one task is refused, it waits for some of its own to end. */
  private async submitMissing(): Promise<void> {
    const { batch, options, patience, sbatch, watcher } = this;
    if (this.missing.length === 0) return;
    const largest = (await largestArray(sbatch.clusters, patience.signal)) ?? USUAL_ARRAY_SIZE;
    for (let [size, lost, hasWaited] = [largest, 0, false]; this.missing.length > 0; ) {
      patience.signal?.throwIfAborted();
      const tasks = this.missing.slice(0, size);
      try {
        const submission = await submit({ ...batch, tasks }, sbatch, options.threads, patience);
        if (!submission && ++lost === MOST_LOST_SUBMISSIONS)
          throw new InputError("sbatch got no answer from Slurm's controller.");
        if (!submission) continue;
        this.follow(tasks.map((task, index) => ({ task, submission, index })));
        options.onNote?.(`Submitted ${countTasks(tasks.length)} as Slurm job ${submission.id.job}.`);
        hasWaited = false;
      } catch (error) {
        if (
          !isTooMany(error) ||
          (tasks.length === 1 && watcher.open.size === 0 && (hasWaited || this.submissions.size === 0))
        )
          throw error;
        size = tasks.length >> 1;
        hasWaited = size === 0;
        if (hasWaited) size = Math.min(largest, await this.roomFreed());
      }
    }
  }

  /** Waits until a quarter of our tasks have left the queue, and resolves to their number. */
  private async roomFreed(): Promise<number> {
    const before = this.watcher.open.size;
    this.options.onNote?.(`Slurm takes no more jobs for now, so ${countTasks(this.missing.length)} will follow.`);
    for (;;) {
      const freed = before - (await this.watcher.poll());
      if (4 * freed >= before) return Math.max(1, freed);
    }
  }

  private follow(elements: readonly Element[]): void {
    for (const element of elements) {
      this.watcher.open.add(element);
      this.submissions.add(element.submission);
    }
    const followed = new Set(elements.map(({ task }) => task));
    this.missing = this.missing.filter((task) => !followed.has(task));
  }
}

function idsOf(elements: Iterable<Element>): ArrayId[] {
  return [...new Set(Array.from(elements, ({ submission }) => submission.id))];
}

function jobsOf(ids: readonly ArrayId[]): string {
  return ids.map(({ job }) => job).join(" ");
}

function countTasks(count: number): string {
  return count === 1 ? "1 task" : `${count} tasks`;
}
