import type { BatchObserver, JobsProgress, Task } from "./types.ts";

/**
 * Turns an executor's events into progress. Time remaining = cost left × seconds per unit of cost so far, counted from
 * the first start, so that waiting in a queue is left out.
 */
export function trackProgress(
  costs: ReadonlyMap<string, number>,
  pendingKeys: Iterable<string>,
  onProgress?: (progress: JobsProgress) => void,
  now: () => number = Date.now,
): BatchObserver {
  const pending = new Set(pendingKeys);
  let running: readonly Task[] = [];
  let failed = 0;
  let costDone = 0;
  let startedAt: number | undefined;
  let lastDoneAt = 0;

  function secondsRemaining(): number | undefined {
    if (startedAt === undefined || costDone === 0) return undefined;
    const costLeft = [...pending].reduce((sum, key) => sum + (costs.get(key) ?? 0), 0);
    return Math.max(0, ((lastDoneAt - startedAt) * costLeft) / costDone - (now() - lastDoneAt)) / 1000;
  }

  function report(): void {
    onProgress?.({
      total: costs.size,
      done: costs.size - pending.size - failed,
      failed,
      running: running.filter(({ key }) => pending.has(key)).map(({ name }) => name),
      secondsRemaining: secondsRemaining(),
    });
  }

  report();
  return {
    onRunning(tasks: readonly Task[]): void {
      if (tasks.length > 0) startedAt ??= now();
      running = tasks;
      report();
    },
    onEnded({ key }: Task, failure?: string): void {
      pending.delete(key);
      if (failure === undefined) {
        costDone += costs.get(key) ?? 0;
        lastDoneAt = now();
      } else failed++;
      report();
    },
  };
}
