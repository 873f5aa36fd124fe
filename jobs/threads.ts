import { availableCores } from "../runtime/machine.ts";
import { MOST_THREADS } from "../solvers/problem/defaults.ts";

/** The threads of a job for which none were asked: one for each core, as far as the solvers accept them. */
export function allocatedThreads(cores: number = availableCores()): number {
  return Math.min(cores, MOST_THREADS);
}
