/** What the benchmarks' command lines share. */
import type { InferredOptionTypes, Options } from "yargs";
import yargs from "yargs/yargs";
import { InputError } from "../../../matrix/errors.ts";
import { ExitStatus } from "../../cli/exit.ts";
import { threadsFlag } from "../../cli/flags/executor.ts";
import { note } from "../../cli/terminal.ts";

const COMMON_FLAGS = {
  out: { type: "string", default: "results/bench", describe: "Folder for the CSV and Markdown files" },
  python: { type: "string", default: "/usr/bin/python3", describe: "A Python with SciPy and slepc4py" },
  peers: { type: "boolean", default: true, describe: "--no-peers measures this package alone" },
  ...threadsFlag,
} as const;

/** `measure` returns whether this package's answers were right. A missed target is reported, and is no error. */
export async function runBenchmark<Flags extends Record<string, Options>>(
  usage: string,
  flags: Flags,
  measure: (given: InferredOptionTypes<Flags> & InferredOptionTypes<typeof COMMON_FLAGS>) => Promise<boolean>,
): Promise<void> {
  const given = yargs(process.argv.slice(2))
    .usage(usage)
    .parserConfiguration({ "nargs-eats-options": true })
    .options({ ...flags, ...COMMON_FLAGS })
    .version(false)
    .strict()
    .parseSync();
  try {
    if (!(await measure(given as unknown as Parameters<typeof measure>[0]))) process.exitCode = ExitStatus.incomplete;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    note(error.message);
    process.exitCode = ExitStatus.badInput;
  }
}
