import { execFile } from "node:child_process";
import { userInfo } from "node:os";
import { promisify } from "node:util";
import { InputError } from "../../matrix/errors.ts";

export interface ArrayId {
  readonly job: string;
  /** Set when sbatch was given `--clusters`. */
  readonly cluster?: string;
}

/** States after which a task never runs again. */
const FINAL_STATES = new Set([
  "BOOT_FAIL",
  "CANCELLED",
  "COMPLETED",
  "DEADLINE",
  "FAILED",
  "NODE_FAIL",
  "OUT_OF_MEMORY",
  "PREEMPTED",
  "TIMEOUT",
]);

/** Slurm forgets a task some minutes after its end, and at once when it is cancelled before it starts. */
export function hasEnded(state: string | undefined): boolean {
  return state === undefined || FINAL_STATES.has(state);
}

export async function submitArray(options: readonly string[], script: string): Promise<ArrayId> {
  const output = await call("sbatch", ["--parsable", ...options, script]);
  const id = /^(\d+)(?:;(\S+))?$/m.exec(output);
  if (!id) throw new InputError(`sbatch gave no job id. It printed: ${output.trim() || "nothing"}`);
  return { job: id[1], cluster: id[2] };
}

/** The state of each of this user's array tasks, under the name `job_index`. */
export async function taskStates(cluster: string | undefined, signal?: AbortSignal): Promise<Map<string, string>> {
  const options = ["--noheader", "--all", "--array", "--states=all", `--user=${userInfo().uid}`, "--format=%i %T"];
  const output = await call("squeue", cluster ? [...options, `--clusters=${cluster}`] : options, signal);
  return new Map([...output.matchAll(/^(\d+_\d+) (\w+)/gm)].map(([, task, state]) => [task, state]));
}

async function call(program: string, args: readonly string[], signal?: AbortSignal): Promise<string> {
  // SQUEUE_* would hide tasks from us, and the tasks would take an allocation we run in for their own.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SLURM_CPUS)_/.test(name)));
  try {
    return (await promisify(execFile)(program, args, { env, signal, maxBuffer: 2 ** 28 })).stdout;
  } catch (error) {
    signal?.throwIfAborted();
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === "ENOENT") throw new InputError(`--executor slurm needs ${program}, which is not on the PATH.`);
    throw new InputError(`${program} failed: ${stderr?.trim() || message}`);
  }
}
