import { mkdir, mkdtemp, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { writeFileAtomic } from "../../datasets/write/atomic.ts";
import { loadRecord, saveRecord } from "../store.ts";
import type { Batch, Task } from "../types.ts";
import { packageVersion } from "../version.ts";
import { type ArrayId, submitArray } from "./client.ts";
import type { SbatchOptions } from "./options.ts";
import { batchScript } from "./script.ts";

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

export const manifestPath = (folder: string): string => join(folder, "manifest.json");
export const errorPath = (folder: string, index: number): string => join(folder, `${index}.error.json`);
export const noticePath = (folder: string): string => join(folder, "notice.json");
export const logPath = (folder: string, index: number): string => join(folder, `${index}.log`);
const receiptPath = (folder: string): string => join(folder, "submitted.json");
const submissionsRoot = (directory: string): string => join(directory, "slurm");

export async function submit(
  { kind, directory, tasks }: Batch,
  { passed, throttle, ownOutput }: SbatchOptions,
  threads: number | undefined,
): Promise<Submission> {
  await mkdir(submissionsRoot(directory), { recursive: true });
  const folder = await mkdtemp(join(submissionsRoot(directory), `${kind.name}-`));
  const script = join(folder, "task.sh");
  const { name, module } = kind;
  const manifest: Manifest = { version: packageVersion(), kind: { name, module }, directory, threads, tasks };
  await saveRecord(manifestPath(folder), manifest);
  await writeFileAtomic(script, batchScript(folder, { ownOutput }));

  // sbatch takes the last of two equal options, so the user's override the defaults.
  const defaults = [`--job-name=cjss-${name}`, "--ntasks=1", "--output=/dev/null"];
  if (threads) defaults.push(`--cpus-per-task=${threads}`);
  const id = await submitArray([...defaults, ...passed, `--array=0-${tasks.length - 1}${throttle}`], script).catch(
    async (error: unknown) => {
      await rm(folder, { recursive: true });
      throw error;
    },
  );
  const receipt = { id, keys: tasks.map(({ key }) => key), ownOutput };
  await saveRecord(receiptPath(folder), receipt);
  return { ...receipt, folder };
}

/** The arrays that earlier runs submitted for this directory. */
export async function earlierSubmissions(directory: string): Promise<Submission[]> {
  const root = submissionsRoot(directory);
  await mkdir(root, { recursive: true });
  const submissions: Submission[] = [];
  for (const entry of await readdir(root, { withFileTypes: true })) {
    const folder = join(root, entry.name);
    const receipt = entry.isDirectory() && (await loadRecord<Omit<Submission, "folder">>(receiptPath(folder)));
    if (receipt) submissions.push({ ...receipt.value, folder });
  }
  return submissions;
}
