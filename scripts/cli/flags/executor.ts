import type { Executor } from "../../../jobs/types.ts";
import { InputError } from "../../../runtime/errors.ts";
import { CALL_OPTIONS } from "../../../solvers/problem/options.ts";
import { note, warn } from "../terminal.ts";
import { choiceFlag, integerFlag } from "./numbers.ts";

export const threadsFlag = { threads: integerFlag("threads", CALL_OPTIONS.threads.help ?? "") };

/** `--executor`, `--sbatch` and `--threads`. Add them with `yargs.options(executorFlags)`, then call `executorFrom`. */
export const executorFlags = {
  ...threadsFlag,
  executor: choiceFlag("executor", "Where the jobs run (default local)", ["local", "slurm"]),
  sbatch: {
    type: "string",
    nargs: 1,
    // Unlike `array: true`, this also takes a separate word that starts with dashes.
    coerce: (given: string | string[]): string[] => [given].flat().map(String),
    describe: "One option for sbatch, as in --sbatch=--time=30; may be repeated",
  },
} as const;

interface ExecutorArguments {
  readonly threads?: number;
  readonly executor?: string;
  readonly sbatch?: readonly string[];
}

/** The executor to hand to `runJobs`. Jobs get their thread count from it, as `context.threads`. */
export async function executorFrom({ executor, sbatch, threads }: ExecutorArguments): Promise<Executor> {
  if (executor === "slurm") {
    const { slurmExecutor } = await import("../../../jobs/slurm/executor.ts");
    return slurmExecutor({ sbatch, threads, onNote: note, onWarning: warn });
  }
  if (sbatch) throw new InputError("--sbatch needs --executor slurm.");
  const { localExecutor } = await import("../../../jobs/local.ts");
  return localExecutor({ threads });
}
