import { reasonOf, runTask } from "./task.ts";
import type { Batch, BatchObserver, Executor } from "./types.ts";

/** Runs the jobs in this process, one after another, each with all the threads. */
export function localExecutor({ threads }: { threads?: number } = {}): Executor {
  return {
    threads,
    async run<Input>(batch: Batch<Input>, observer: BatchObserver): Promise<void> {
      const { signal } = observer;
      for (const task of batch.tasks) {
        signal?.throwIfAborted();
        observer.onRunning([task]);
        const failure = await runTask(batch, task, { threads, signal }).then(() => undefined, reasonOf);
        signal?.throwIfAborted();
        observer.onEnded(task, failure);
      }
    },
  };
}
