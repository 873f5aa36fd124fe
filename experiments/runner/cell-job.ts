import { contentHash } from "../../datasets/fingerprint.ts";
import { loadMatrix } from "../../datasets/load.ts";
import { allocatedThreads } from "../../jobs/threads.ts";
import type { Executor, Job, JobContext, JobKind } from "../../jobs/types.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import type { Interval } from "../../solvers/problem/types.ts";
import { findExperiment } from "../registry.ts";
import type { Environment, MeasureContext } from "../types.ts";
import { currentEnvironment } from "./environment.ts";

/** How a job finds its matrix again, perhaps on another node. */
export interface Located {
  /** An absolute path, or the name of a generated matrix. */
  readonly source: string;
  readonly hash: string;
  readonly interval: Interval;
}

export interface CellInput {
  readonly experiment: string;
  readonly located?: Located;
  readonly settings: unknown;
  readonly module?: string;
  readonly seed: number;
}

export interface CellResult {
  readonly value: unknown;
  readonly environment: Environment;
}

export const cellKind: JobKind<CellInput, CellResult> = {
  name: "cell",
  module: import.meta.url,
  async run(input: CellInput, { threads, signal }: JobContext): Promise<CellResult> {
    const { experiment, located, settings, module, seed } = input;
    const load: MeasureContext["load"] = async () => {
      if (!located) throw new Error(`A cell of ${experiment} has no matrix.`);
      return { matrix: await matrixOf(located, signal), interval: located.interval };
    };
    const context = { seed, threads, signal, load, ...(module && { module }) };
    const value = await findExperiment(experiment).instrument.measure(settings, context);
    return { value, environment: currentEnvironment(threads) };
  },
  reusable: async ({ value }, _attachments, { experiment }) =>
    findExperiment(experiment).instrument.reusable?.(value) ?? true,
};

/**
 * The key leaves out the experiment and the matrix's path, so that equal work is done once. On Slurm, what is asked of
 * the nodes stands in for this machine.
 */
export function cellJob(name: string, input: CellInput, executor: Executor, cost?: number): Job<CellInput> {
  const { experiment, located, settings, seed } = input;
  const here = currentEnvironment(executor.threads ?? allocatedThreads());
  const { version, code } = here;
  const identity = {
    instrument: findExperiment(experiment).instrument.name,
    matrix: located?.hash,
    interval: located?.interval,
    settings,
    seed,
    environment: executor.placement
      ? { version, code, threads: executor.threads, placement: executor.placement, backend: process.env.CJSS_BACKEND }
      : here,
  };
  return { name, input, identity, cost };
}

/** Cells come matrix by matrix, so keeping the last one saves nearly all reading. */
let last: { hash: string; matrix: CsrMatrix } | undefined;

async function matrixOf({ source, hash }: Located, signal?: AbortSignal): Promise<CsrMatrix> {
  if (last?.hash !== hash) {
    const { matrix } = await loadMatrix(source, { signal });
    if (contentHash(matrix) !== hash) throw new Error(`${source} has changed since the run was planned.`);
    last = { hash, matrix };
  }
  return last.matrix;
}
