// The program that one element of a job array runs: worker <submission folder> <index>

import { packageVersion } from "../../datasets/version.ts";
import { loadRecord, saveRecord } from "../store.ts";
import { reasonOf, runTask, taskNotice } from "../task.ts";
import type { JobKind } from "../types.ts";
import { errorPath, type Manifest, manifestPath, noticePath } from "./submission.ts";

async function loadKind({ name, module }: Manifest["kind"]): Promise<JobKind<unknown, unknown>> {
  const exported: Record<string, JobKind<unknown, unknown> | undefined> = await import(module);
  const kind = Object.values(exported).find((value) => value?.name === name && value.module !== undefined);
  if (!kind) throw new Error(`${module} exports no job kind named "${name}".`);
  return kind;
}

async function work(folder: string, index: number): Promise<void> {
  const manifest = (await loadRecord<Manifest>(manifestPath(folder)))?.value;
  if (!manifest) throw new Error(`${manifestPath(folder)} cannot be read.`);
  if (manifest.version !== packageVersion()) {
    throw new Error(`Submitted by version ${manifest.version}, but version ${packageVersion()} is installed now.`);
  }
  const { directory, threads, tasks } = manifest;
  console.log(tasks[index].name);
  const notice = taskNotice();
  if (notice) await saveRecord(noticePath(folder), notice);
  await runTask({ kind: await loadKind(manifest.kind), directory }, tasks[index], { threads });
}

const [folder, index] = process.argv.slice(2);
try {
  await work(folder, Number(index));
} catch (error) {
  console.error(error);
  process.exitCode = 1;
  await saveRecord(errorPath(folder, Number(index)), reasonOf(error));
}
