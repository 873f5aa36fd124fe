import { localExecutor } from "../../jobs/local.ts";
import type { Executor } from "../../jobs/types.ts";
import { InputError } from "../../kernels/errors.ts";
import { note } from "../terminal.ts";
import { integerFlag } from "./numbers.ts";

export const threadsFlag = {
  threads: integerFlag("threads", "Threads to use (default: the cores allocated to the process)"),
};

/** `--executor`, `--sbatch` and `--threads`. Add them with `yargs.options(executorFlags)`, then call `executorFrom`. */
export const executorFlags = {
  ...threadsFlag,
  executor: {
    type: "string",
    choices: ["local", "slurm"],
    requiresArg: true,
    describe: "Run the jobs in this process (default) or as a Slurm job array",
  },
  sbatch: {
    type: "string",
    array: true,
    nargs: 1,
    describe: "One option for sbatch, as in --sbatch=--time=30; may be repeated",
  },
} as const;

export interface ExecutorArguments {
  readonly threads?: number;
  readonly executor?: string;
  readonly sbatch?: readonly string[];
}

/** The executor to hand to `runJobs`. Jobs get their thread count from it, as `context.threads`. */
export async function executorFrom({ executor, sbatch, threads }: ExecutorArguments): Promise<Executor> {
  if (executor === "slurm") {
    const { slurmExecutor } = await import("../../jobs/slurm/executor.ts");
    return slurmExecutor({ sbatch, threads, onNote: note });
  }
  if (sbatch) throw new InputError("--sbatch needs --executor slurm.");
  return localExecutor({ threads });
}
