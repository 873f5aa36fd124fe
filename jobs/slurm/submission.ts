import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, rm } from "node:fs/promises";
import { basename, join } from "node:path";
import { packageVersion } from "../../datasets/version.ts";
import { writeFileAtomic } from "../../datasets/write/atomic.ts";
import { InputError } from "../../runtime/errors.ts";
import { loadRecord, saveRecord } from "../store.ts";
import { reasonOf } from "../task.ts";
import type { Batch, Task } from "../types.ts";
import { type ArrayId, isUnanswered, type Patience, pause, queuedTasks, submitArray } from "./client.ts";
import type { SbatchOptions } from "./options.ts";
import { batchScript, WITHDRAWN } from "./script.ts";

/** What a worker reads: element i of the array runs `tasks[i]`. */
export interface Manifest {
  readonly version: string;
  readonly kind: { readonly name: string; readonly module: string };
  readonly directory: string;
  readonly threads?: number;
  readonly tasks: readonly Task[];
}

/** A submitted array. Its folder holds the manifest, the script, and each task's log and error. */
export interface Submission {
  readonly id: ArrayId;
  readonly folder: string;
  readonly keys: readonly string[];
  readonly ownOutput: boolean;
}

const SCRIPT = "task.sh";

export const manifestPath = (folder: string): string => join(folder, "manifest.json");
export const errorPath = (folder: string, index: number): string => join(folder, `${index}.error.json`);
export const noticePath = (folder: string): string => join(folder, "notice.json");
export const logPath = (folder: string, index: number): string => join(folder, `${index}.log`);
const receiptPath = (folder: string): string => join(folder, "submitted.json");
const submissionsRoot = (directory: string): string => join(directory, "slurm");

/** It is written before sbatch runs, and again with the id, so an array whose id never arrived can be found. */
type Receipt = Omit<Submission, "folder" | "id"> & { readonly id?: ArrayId; readonly clusters?: string };

/** A request that timed out may still be waiting in the controller when it first answers again. */
const SETTLING_MILLISECONDS = 1500;

/** Undefined if the controller was out of reach and did not take the array. */
export async function submit(
  { kind, directory, tasks }: Batch,
  { passed, throttle, ownOutput, clusters }: SbatchOptions,
  threads: number | undefined,
  patience: Patience,
): Promise<Submission | undefined> {
  await mkdir(submissionsRoot(directory), { recursive: true });
  const folder = await mkdtemp(join(submissionsRoot(directory), `${kind.name}-`));
  const { name, module } = kind;
  const manifest: Manifest = { version: packageVersion(), kind: { name, module }, directory, threads, tasks };
  const receipt: Receipt = { keys: tasks.map(({ key }) => key), ownOutput, clusters };
  await saveRecord(manifestPath(folder), manifest);
  await writeFileAtomic(join(folder, SCRIPT), batchScript(folder, { ownOutput }));
  await saveRecord(receiptPath(folder), receipt);

  // sbatch takes the last of two equal options, so the user's override the defaults.
  const defaults = [`--job-name=cjss-${name}`, "--ntasks=1", "--output=/dev/null"];
  if (threads) defaults.push(`--cpus-per-task=${threads}`);
  const options = [...defaults, ...passed.filter((option) => !/^(-Q|--quiet)$/.test(option))];
  try {
    const id = await submitArray([...options, `--array=0-${tasks.length - 1}${throttle}`], join(folder, SCRIPT));
    if (id) return await confirm(folder, { ...receipt, id });
  } catch (error) {
    if (!isUnanswered(error)) {
      if (/^sbatch failed|not on the PATH/.test(reasonOf(error))) await rm(folder, { recursive: true });
      throw error;
    }
    return recover(folder, receipt, patience);
  }
  const found = await recover(folder, receipt, patience);
  if (!found) throw new InputError("sbatch gave no job id, and the queue does not show the array.");
  return found;
}

async function confirm(folder: string, receipt: Receipt & Pick<Submission, "id">): Promise<Submission> {
  await saveRecord(receiptPath(folder), receipt);
  return { ...receipt, folder };
}

/** Looks for the array by its script. If there is none it is withdrawn, so that it does no work should it turn up. */
async function recover(folder: string, receipt: Receipt, patience: Patience): Promise<Submission | undefined> {
  for (const wait of [0, SETTLING_MILLISECONDS]) {
    await pause(wait, patience.signal);
    const task = (await queuedTasks(receipt.clusters, patience)).find(({ script }) => isScriptOf(folder, script));
    if (task) return confirm(folder, { ...receipt, id: { job: task.job, cluster: task.cluster } });
  }
  await writeFileAtomic(join(folder, WITHDRAWN), "");
  return undefined;
}

/** The folder's name is unique, and its path may differ from one login node to another. */
export function isScriptOf(folder: string, script: string | undefined): boolean {
  return script?.includes(`/${basename(folder)}/${SCRIPT}`) ?? false;
}

/** The arrays that earlier commands submitted for any of these tasks. */
export async function earlierSubmissions({ directory, tasks }: Batch, patience: Patience): Promise<Submission[]> {
  const root = submissionsRoot(directory);
  await mkdir(root, { recursive: true });
  const wanted = new Set(tasks.map(({ key }) => key));
  const submissions: Submission[] = [];
  for (const entry of await readdir(root, { withFileTypes: true })) {
    const folder = join(root, entry.name);
    const receipt = entry.isDirectory() ? (await loadRecord<Receipt>(receiptPath(folder)))?.value : undefined;
    if (!receipt?.keys.some((key) => wanted.has(key)) || existsSync(join(folder, WITHDRAWN))) continue;
    const submission = receipt.id ? { ...receipt, id: receipt.id, folder } : await recover(folder, receipt, patience);
    if (submission) submissions.push(submission);
  }
  return submissions;
}
