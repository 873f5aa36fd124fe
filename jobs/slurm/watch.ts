import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { loadRecord, resultPath } from "../store.ts";
import type { BatchObserver, Task } from "../types.ts";
import {
  cancelCommand,
  cancelPending,
  hasEnded,
  type Patience,
  pause,
  type QueuedTask,
  queuedTasks,
} from "./client.ts";
import { isRefused, isRefusedEverywhere } from "./hopeless.ts";
import { errorPath, isScriptOf, logPath, type Submission } from "./submission.ts";

/** A task, and the array element that runs it. */
export interface Element {
  readonly task: Task;
  readonly submission: Submission;
  readonly index: number;
}

/** Every job waits for these now and then. */
const USUAL_REASONS = /^(None|Priority|Resources|JobArrayTaskLimit|)$/;

/** Asks Slurm once for each cluster. */
export async function lookUp(
  elements: readonly Element[],
  patience: Patience,
): Promise<Map<Element, QueuedTask | undefined>> {
  const queues = new Map<string | undefined, Map<string, QueuedTask>>();
  for (const cluster of new Set(elements.map(({ submission }) => submission.id.cluster))) {
    queues.set(
      cluster,
      new Map((await queuedTasks(cluster, patience)).map((task) => [`${task.job}_${task.index}`, task])),
    );
  }
  return new Map(
    elements.map((element) => {
      const { id, folder } = element.submission;
      const queued = queues.get(id.cluster)?.get(slurmName(element));
      // Job ids start again when a controller loses its state.
      const isAnother = queued?.script?.includes("/") && !isScriptOf(folder, queued.script);
      return [element, isAnother ? undefined : queued];
    }),
  );
}

/** Cancels the arrays that can never start, so that a command with other options submits their tasks anew. */
export async function cancelHopeless(
  queued: ReadonlyMap<Element, QueuedTask | undefined>,
  { signal }: Patience,
): Promise<Map<Element, string>> {
  const refused = new Map<Submission, QueuedTask>();
  for (const [{ submission }, task] of queued) if (task && isRefused(task)) refused.set(submission, task);
  const reasons = new Map<Submission, string | undefined>();
  for (const [submission, task] of refused)
    if (await isRefusedEverywhere(task, signal)) reasons.set(submission, task.reason);
  for (const { id } of reasons.keys()) await cancelPending(id);
  const cancelled = [...queued].filter(
    ([{ submission }, task]) => reasons.has(submission) && task?.state === "PENDING",
  );
  return new Map(cancelled.map(([element]) => [element, reasons.get(element.submission) ?? ""]));
}

/** Follows elements to their ends, and reports each to the observer. */
export class Watcher {
  readonly open = new Set<Element>();
  private readonly directory: string;
  private readonly observer: BatchObserver;
  private readonly patience: Patience;
  private readonly note: (text: string) => void;
  private readonly startedAt = Date.now();
  private readonly endedAt = new Map<Element, number>();
  private readonly noted = new Set<string>();

  constructor(directory: string, observer: BatchObserver, patience: Patience, note: (text: string) => void) {
    this.directory = directory;
    this.observer = observer;
    this.patience = patience;
    this.note = note;
  }

  /** Waits a little and asks once. Resolves to the number of elements that are still in the queue. */
  async poll(): Promise<number> {
    const { directory, observer, open, patience } = this;
    // A tenth of the time waited so far: prompt for short arrays, and light on the controller for long ones.
    await pause(Math.min(15_000, Math.max(250, (Date.now() - this.startedAt) / 10)), patience.signal);
    // States before files: a task that had ended by then has written all that it ever will.
    const queued = await lookUp([...open], patience);
    const cancelled = await cancelHopeless(queued, patience);
    const files = new Set((await readdir(directory)).map((name) => join(directory, name)));
    observer.onRunning([...open].filter((element) => queued.get(element)?.state === "RUNNING").map(({ task }) => task));

    for (const [element, task] of queued) {
      const isSaved = files.has(resultPath(directory, element.task.key));
      if (!isSaved && !cancelled.has(element) && this.mayYetSave(element, task)) continue;
      open.delete(element);
      observer.onEnded(element.task, isSaved ? undefined : await explainFailure(element, task, cancelled.get(element)));
    }
    return [...queued].filter(([element, task]) => !hasEnded(task) && !cancelled.has(element)).length;
  }

  /** A task that Slurm has forgotten may have completed too. */
  private mayYetSave(element: Element, task: QueuedTask | undefined): boolean {
    if (task?.state === "PENDING") this.noteReason(task);
    if (!hasEnded(task)) return true;
    if ((task && task.state !== "COMPLETED") || existsSync(errorPath(element.submission.folder, element.index)))
      return false;
    if (!this.endedAt.has(element)) this.endedAt.set(element, Date.now());
    return Date.now() - (this.endedAt.get(element) ?? 0) < this.patience.fileMilliseconds;
  }

  private noteReason(task: QueuedTask): void {
    const { job, reason = "" } = task;
    const advice = isRefused(task)
      ? ` One of its partitions will never take it, but another may. If none does, stop it: ${cancelCommand(task)}`
      : "";
    const text = `Slurm job ${job} is waiting: ${reason}.${advice}`;
    if (!USUAL_REASONS.test(reason) && !this.noted.has(text)) this.note(text);
    this.noted.add(text);
  }
}

async function explainFailure(element: Element, task: QueuedTask | undefined, hindrance?: string): Promise<string> {
  const { folder, ownOutput } = element.submission;
  const name = `Slurm task ${slurmName(element)}`;
  if (hindrance)
    return `${name} could never start (${hindrance}) and is cancelled. Change --sbatch, and run the command again.`;
  const head = `${name} ${task ? `ended as ${task.state}` : "was cancelled or left the queue"}`;
  const error = await loadRecord<string>(errorPath(folder, element.index));
  if (error) return `${head}: ${error.value}`;
  if (existsSync(logPath(folder, element.index))) return `${head}; its log is ${logPath(folder, element.index)}`;
  return task?.state === "FAILED" && !ownOutput ? `${head} and left no log; can the nodes write to ${folder}?` : head;
}

function slurmName({ submission, index }: Element): string {
  return `${submission.id.job}_${index}`;
}
