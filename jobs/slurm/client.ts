/** Slurm's commands, and what their answers mean. */
import { execFile } from "node:child_process";
import { userInfo } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { InputError } from "../../runtime/errors.ts";
import { reasonOf } from "../task.ts";

export interface ArrayId {
  readonly job: string;
  /** Set when sbatch was given `--clusters`. */
  readonly cluster?: string;
}

export interface QueuedTask extends ArrayId {
  readonly index: number;
  readonly state: string;
  /** Why it is pending. */
  readonly reason?: string;
  /** The path of its script. */
  readonly script?: string;
}

export interface Patience {
  /** How long the controller may be out of reach, as during a restart. */
  readonly outageMilliseconds: number;
  /** How long a network file system may take to show a file that another node wrote. */
  readonly fileMilliseconds: number;
  readonly signal?: AbortSignal;
}

/** States after which a task never runs again. */
const FINAL_STATES = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT)$/;
/** After these, the controller may or may not have acted. */
const UNANSWERED =
  /timed out|unable to contact|zero bytes|connection (refused|reset)|communication|in standby|ended by SIG/i;
/** The array is larger than the cluster, or the user's share of it, allows just now. */
const TOO_MANY =
  /invalid job array specification|MaxSubmit|GrpSubmit|job submit limit|unable to accept job|temporarily unavailable/i;
/** These would hide tasks from us, make sbatch wait, or pass an allocation that we run in off as the tasks' own. */
const MISLEADING_VARIABLES = /^(SQUEUE_|SCANCEL_|SLURM_CPUS_|SBATCH_WAIT$)/;

export const isUnanswered = (error: unknown): boolean => UNANSWERED.test(reasonOf(error));
export const isTooMany = (error: unknown): boolean => TOO_MANY.test(reasonOf(error));

/** Slurm forgets a task some minutes after its end, and at once when it is cancelled before it starts. */
export function hasEnded(task: QueuedTask | undefined): boolean {
  return task === undefined || FINAL_STATES.test(task.state);
}

/** Undefined if sbatch succeeded without printing the id. */
export async function submitArray(options: readonly string[], script: string): Promise<ArrayId | undefined> {
  const id = /^(\d+)(?:;(\S+))?$/m.exec(await call("sbatch", ["--parsable", ...options, script]));
  return id ? { job: id[1], cluster: id[2] } : undefined;
}

/** This user's array tasks on a cluster, or on several with commas between. It waits for a controller that is down. */
export async function queuedTasks(
  clusters: string | undefined,
  { outageMilliseconds, signal }: Patience,
): Promise<QueuedTask[]> {
  const options = [
    "--noheader",
    "--all",
    "--array",
    "--states=all",
    `--user=${userInfo().uid}`,
    "--format=%i %T %r|%o",
  ];
  const deadline = Date.now() + outageMilliseconds;
  for (let wait = 500; ; wait = Math.min(2 * wait, 30_000)) {
    try {
      return parseQueue(await call("squeue", [...options, ...onCluster(clusters)], signal), clusters);
    } catch (error) {
      if (signal?.aborted || /not on the PATH/.test(reasonOf(error))) throw error;
      if (Date.now() > deadline)
        throw new InputError(`${reasonOf(error)}\nTasks may be queued or running. Run the command again to go on.`);
      await pause(wait, signal);
    }
  }
}

function parseQueue(output: string, clusters: string | undefined): QueuedTask[] {
  let cluster = clusters;
  // A path may hold a line break, so a record runs to the start of the next.
  return output.split(/\n(?=\d+(?:_\S+)? [A-Z_]+\b|CLUSTER: )/).flatMap((record) => {
    cluster = (clusters && /^CLUSTER: (\S+)/.exec(record)?.[1]) || cluster;
    const [, job, index, state, reason, script] = /^(\d+)_(\d+) (\w+)(?: ([^|]*)\|(.*))?/s.exec(record) ?? [];
    return job ? [{ job, cluster, index: Number(index), state, reason, script }] : [];
  });
}

export async function cancelPending({ job, cluster }: ArrayId): Promise<void> {
  await call("scancel", ["--state=PENDING", ...onCluster(cluster), job]);
}

/** The Name=value pairs of one job or partition. */
export type Fields = Readonly<Record<string, string | undefined>>;

/** What `scontrol show` says of jobs or partitions, hidden ones too. Nothing, if it fails. */
export async function showRecords(
  what: readonly string[],
  cluster: string | undefined,
  signal?: AbortSignal,
): Promise<Fields[]> {
  const options = ["--all", "--oneliner", ...onCluster(cluster)];
  const lines = (await call("scontrol", [...options, "show", ...what], signal).catch(() => "")).split("\n");
  return lines.map((line) => Object.fromEntries(line.split(" ").map((pair) => pair.split("="))));
}

export function cancelCommand({ job, cluster }: ArrayId): string {
  return ["scancel", ...onCluster(cluster), job].join(" ");
}

/** The most tasks in one array, if the cluster tells. */
export async function largestArray(clusters: string | undefined, signal?: AbortSignal): Promise<number | undefined> {
  const config = await call("scontrol", [...onCluster(clusters), "show", "config"], signal).catch(() => "");
  const limits = Array.from(config.matchAll(/(?:^MaxArraySize\s*=|\bmax_array_tasks=)\s*(\d+)/gm), ([, limit]) =>
    Number(limit),
  );
  if (limits.includes(0)) throw new InputError("This cluster allows no job arrays (MaxArraySize is 0).");
  return limits.length > 0 ? Math.min(...limits) : undefined;
}

function onCluster(clusters: string | undefined): string[] {
  return clusters ? [`--clusters=${clusters}`] : [];
}

/** Rejects with the signal's own reason. */
export async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  await sleep(milliseconds, undefined, { signal }).catch(() => signal?.throwIfAborted());
}

async function call(program: string, args: readonly string[], signal?: AbortSignal): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !MISLEADING_VARIABLES.test(name)));
  try {
    return (await promisify(execFile)(program, args, { env, signal, maxBuffer: 2 ** 28 })).stdout;
  } catch (error) {
    signal?.throwIfAborted();
    const {
      code,
      stderr,
      message,
      signal: ending,
    } = error as NodeJS.ErrnoException & { stderr?: string; signal?: string };
    if (code === "ENOENT") throw new InputError(`--executor slurm needs ${program}, which is not on the PATH.`);
    throw new InputError(`${program} failed: ${ending ? `ended by ${ending}` : stderr?.trim() || message}`);
  }
}
