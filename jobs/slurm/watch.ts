import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../matrix/errors.ts";
import { loadRecord, resultPath } from "../store.ts";
import { reasonOf } from "../task.ts";
import type { BatchObserver, Task } from "../types.ts";
import { hasEnded, taskStates } from "./client.ts";
import { errorPath, logPath, type Submission } from "./submission.ts";

/** A task, and the array element that runs it. */
export interface Element {
  readonly task: Task;
  readonly submission: Submission;
  readonly index: number;
}

/** How long a network file system may take to show a file that another node wrote. */
const FILE_DELAY_MILLISECONDS = 60_000;
/** How long the controller may be out of reach, as during a restart. */
const OUTAGE_MILLISECONDS = 300_000;

/** Asks Slurm once for each cluster. */
export async function statesOf(
  elements: readonly Element[],
  signal?: AbortSignal,
): Promise<Map<Element, string | undefined>> {
  const byCluster = new Map<string | undefined, Map<string, string>>();
  for (const cluster of new Set(elements.map(({ submission }) => submission.id.cluster))) {
    byCluster.set(cluster, await taskStates(cluster, signal));
  }
  return new Map(
    elements.map((element) => [element, byCluster.get(element.submission.id.cluster)?.get(slurmName(element))]),
  );
}

/** Reports each element's end to the observer, and returns after the last. */
export async function watch(elements: readonly Element[], directory: string, observer: BatchObserver): Promise<void> {
  const { signal } = observer;
  const open = new Set(elements);
  const completedAt = new Map<Element, number>();
  const startedAt = Date.now();

  while (open.size > 0) {
    // A tenth of the time waited so far: prompt for short arrays, and light on the controller for long ones.
    await pause(Math.min(15_000, Math.max(250, (Date.now() - startedAt) / 10)), signal);
    // States before files: a task that had ended by then has written all that it ever will.
    const states = await statesDespiteOutage([...open], signal);
    const files = new Set((await readdir(directory)).map((name) => join(directory, name)));
    observer.onRunning([...open].filter((element) => states.get(element) === "RUNNING").map(({ task }) => task));

    for (const [element, state] of states) {
      const saved = files.has(resultPath(directory, element.task.key));
      if (state === "COMPLETED" && !completedAt.has(element)) completedAt.set(element, Date.now());
      const mayAppear = !hasEnded(state) || Date.now() - (completedAt.get(element) ?? 0) < FILE_DELAY_MILLISECONDS;
      if (!saved && mayAppear) continue;
      open.delete(element);
      observer.onEnded(element.task, saved ? undefined : await explainFailure(element, state));
    }
  }
}

async function statesDespiteOutage(
  elements: readonly Element[],
  signal?: AbortSignal,
): Promise<Map<Element, string | undefined>> {
  const deadline = Date.now() + OUTAGE_MILLISECONDS;
  for (let wait = 500; ; wait = Math.min(2 * wait, 30_000)) {
    try {
      return await statesOf(elements, signal);
    } catch (error) {
      if (Date.now() > deadline) {
        throw new InputError(`${reasonOf(error)}\nThe tasks may still be running. Run the command again to go on.`);
      }
      await pause(wait, signal);
    }
  }
}

async function explainFailure(element: Element, state: string | undefined): Promise<string> {
  const { folder, ownOutput } = element.submission;
  const ending = state ? `ended as ${state}` : "was cancelled or left the queue";
  const head = `Slurm task ${slurmName(element)} ${ending}`;
  const error = await loadRecord<string>(errorPath(folder, element.index));
  if (error) return `${head}: ${error.value}`;
  if (existsSync(logPath(folder, element.index))) return `${head}; its log is ${logPath(folder, element.index)}`;
  return state === "FAILED" && !ownOutput ? `${head} and left no log; can the nodes write to ${folder}?` : head;
}

function slurmName({ submission, index }: Element): string {
  return `${submission.id.job}_${index}`;
}

/** Rejects with the signal's own reason. */
async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  await sleep(milliseconds, undefined, { signal }).catch(() => signal?.throwIfAborted());
}
