import { backendNotice } from "../kernels/select.ts";
import type { Backend } from "../kernels/types.ts";
import { explainShortage } from "../runtime/memory.ts";
import { messageOf } from "../runtime/realm.ts";
import { pathOf, resultPath, saveRecord } from "./store.ts";
import { allocatedThreads } from "./threads.ts";
import type { Batch, Task } from "./types.ts";

/** Runs one task in this process and saves its result. Every executor comes down to this. */
export async function runTask<Input>(
  { kind, directory }: Omit<Batch<Input>, "tasks">,
  task: Task<Input>,
  { threads = allocatedThreads(), signal }: { threads?: number; signal?: AbortSignal },
): Promise<void> {
  const attachmentPath = (extension: string): string => pathOf(directory, task.key, extension);
  const result = await kind.run(task.input, { threads, signal, attachmentPath });
  await saveRecord(resultPath(directory, task.key), result);
}

/** A node may lack the addon that the submitting machine has. */
export function taskNotice(backend?: Backend): string | undefined {
  const notice = backendNotice(backend);
  return notice && `In a Slurm task: ${notice}`;
}

/** Why a task failed, in words. */
export function reasonOf(error: unknown): string {
  return messageOf(explainShortage(error, "The task"));
}
