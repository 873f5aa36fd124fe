import { InputError } from "../../matrix/errors.ts";

/** The user's sbatch options, sorted by what they mean to the executor. */
export interface SbatchOptions {
  readonly passed: readonly string[];
  /** "%N" to run at most N tasks at once, or "". */
  readonly throttle: string;
  /** The user says where the tasks' output goes. */
  readonly ownOutput: boolean;
}

const THROTTLE = /^--array=(%[1-9]\d*)$/;

export function readSbatchOptions(options: readonly string[]): SbatchOptions {
  const passed = options.filter((option) => !THROTTLE.test(option));
  for (const option of passed) {
    if (!/^--?\w/.test(option) || /^[^=]*\s/.test(option)) {
      throw new InputError(`"${option}" is not one sbatch option. Give each as in --sbatch=--partition=short.`);
    }
    if (/^(-a|--array(=|$))/.test(option)) {
      throw new InputError("The array's indices are chosen for you. To run N tasks at once, give --sbatch=--array=%N.");
    }
    if (/^(-W|--wait|--wrap|--test-only)(=|$)/.test(option)) {
      throw new InputError(`The sbatch option ${option} cannot be used: the array would not be submitted and watched.`);
    }
  }
  return {
    passed,
    throttle: options.map((option) => THROTTLE.exec(option)?.[1]).findLast(Boolean) ?? "",
    ownOutput: passed.some((option) => /^(-[oe]|--(output|error)=)/.test(option)),
  };
}
