import { availableCores } from "../matrix/machine.ts";
import { MOST_THREADS } from "../solvers/problem/defaults.ts";

/** The cores this process may use. Slurm's allocation counts also where the cluster does not bind tasks to cores. */
export function allocatedThreads(environment: NodeJS.ProcessEnv = process.env, cores = availableCores()): number {
  const allocated = Number(environment.SLURM_CPUS_PER_TASK ?? environment.SLURM_CPUS_ON_NODE);
  return Math.min(Number.isInteger(allocated) && allocated > 0 ? allocated : cores, cores, MOST_THREADS);
}
