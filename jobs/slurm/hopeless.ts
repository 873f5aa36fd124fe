/**
 * Whether a pending task can never start. Slurm shows the reason of its last attempt only, so for a job that lists
 * several partitions the reason may be about one of them, while another is merely busy.
 */
import { type Fields, type QueuedTask, showRecords } from "./client.ts";

/** These hold in every partition. */
const JOB_REASONS = /^(DependencyNeverSatisfied|Invalid(Account|QOS))$/;
/** With these, the job asks for more than the partition that was tried will ever give. */
const PARTITION_REASONS =
  /^(Partition(TimeLimit|NodeLimit|Config)|BadConstraints|(Account|QOS)NotAllowed|MaxMemPerLimit|QOSMin\w+|(QOS|Assoc)Max\w+Per(Job|Node)(Limit)?)$/;

/** Whether the task waits for something that no waiting cures, in one partition at least. */
export function isRefused({ state, reason = "" }: QueuedTask): boolean {
  return state === "PENDING" && (JOB_REASONS.test(reason) || PARTITION_REASONS.test(reason));
}

/** Whether every partition refuses a task that `isRefused`. False where Slurm does not tell. */
export async function isRefusedEverywhere(task: QueuedTask, signal?: AbortSignal): Promise<boolean> {
  if (JOB_REASONS.test(task.reason ?? "")) return true;
  const [job] = await showRecords(["job", `${task.job}_${task.index}`], task.cluster, signal);
  // The task may have started since the queue was read, and then lists only the partition that took it.
  if (job?.JobState !== "PENDING" || !job.Partition) return false;
  const names = job.Partition.split(",");
  if (names.length === 1) return true;
  const partitions = await showRecords(["partition"], task.cluster, signal);
  return names.every((name) => partitions.some((each) => each.PartitionName === name && breaksLimits(job, each)));
}

/**
 * sbatch itself refuses a job that is too large for the nodes of all its partitions, which leaves these two limits.
 * One that is absent or "UNLIMITED" reads as NaN, and so rules nothing out.
 */
function breaksLimits(job: Fields, partition: Fields): boolean {
  const leastSeconds = secondsOf(job.TimeMin) || secondsOf(job.TimeLimit);
  const mostNodes = Number(job.NumNodes?.split("-").at(-1));
  return leastSeconds > secondsOf(partition.MaxTime) || mostNodes < Number(partition.MinNodes);
}

/** Reads [days-]hours:minutes:seconds. */
function secondsOf(time = ""): number {
  const [, days = 0, hours, minutes, seconds] = /^(?:(\d+)-)?(\d+):(\d+):(\d+)$/.exec(time) ?? [];
  return ((Number(days) * 24 + Number(hours)) * 60 + Number(minutes)) * 60 + Number(seconds);
}
