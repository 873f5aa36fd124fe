import { InputError } from "../../runtime/errors.ts";

/** The user's sbatch options, sorted by what they mean to the executor. */
export interface SbatchOptions {
  readonly passed: readonly string[];
  /** "%N" to run at most N tasks at once, or "". */
  readonly throttle: string;
  /** The user says where the tasks' output goes. */
  readonly ownOutput: boolean;
  /** The clusters that the array may go to, with commas between. */
  readonly clusters?: string;
  /** The options and variables that may decide on which nodes and cores a task runs. */
  readonly placement: readonly string[];
}

const THROTTLE = /^--array=(%[1-9]\d*)$/;
/** These change when a task runs or what is told of it, but not what it runs on. */
const NOT_PLACEMENT =
  /^(-[AHJQdeotv]|--(time(-min)?|mem(-per-cpu)?|job-name|comment|output|error|hold|mail-\w+|begin|deadline|dependency|nice|account|export|quiet|verbose|(no-)?requeue|wckey)(=|$))/;
const PLACING_VARIABLES =
  /^(SBATCH_(PARTITION|CONSTRAINT|EXCLUSIVE|HINT|THREADS_PER_CORE|RESERVATION|CLUSTERS)|SLURM_(CLUSTERS|HINT))$/;

export function readSbatchOptions(options: readonly string[]): SbatchOptions {
  const passed = options.filter((option) => !THROTTLE.test(option));
  for (const option of passed) {
    if (!/^--?\w/.test(option) || /^[^=]*\s/.test(option)) {
      throw new InputError(`"${option}" is not one sbatch option. Give each as in --sbatch=--partition=short.`);
    }
    if (/^(-a|--array(=|$))/.test(option)) {
      throw new InputError("The array's indices are chosen for you. To run N tasks at once, give --sbatch=--array=%N.");
    }
    if (/^(-[HOQsv]*W|--(wait|wr(ap?)?|tes[a-z-]*)(=|$))/.test(option)) {
      throw new InputError(`The sbatch option ${option} cannot be used: the array would not be submitted and watched.`);
    }
  }
  return {
    passed,
    clusters:
      passed.map((option) => /^(?:-M|--clusters?=)(.+)/.exec(option)?.[1]).findLast(Boolean) ??
      (process.env.SBATCH_CLUSTERS || process.env.SLURM_CLUSTERS || undefined),
    placement: [
      ...passed.filter((option) => !NOT_PLACEMENT.test(option)),
      ...Object.keys(process.env)
        .filter((name) => PLACING_VARIABLES.test(name))
        .sort()
        .map((name) => `${name}=${process.env[name]}`),
    ],
    throttle: options.map((option) => THROTTLE.exec(option)?.[1]).findLast(Boolean) ?? "",
    ownOutput: passed.some((option) => /^(-[oe]|--(output|error)=)/.test(option)),
  };
}
