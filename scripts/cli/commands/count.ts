import type { Argv, CommandModule, InferredOptionTypes } from "yargs";
import { countEigenvalues } from "../../../solvers/count.ts";
import { COUNT_OPTIONS, DENSITY_OPTIONS } from "../../../solvers/problem/options.ts";
import { flagsOf, optionsFrom } from "../flags/options.ts";
import { callFlags, closedInterval, problemFlags, readFlags, withMatrixArgument } from "../flags/solver.ts";
import { killable } from "../interrupt.ts";
import { commonOptions, readInput } from "../matrix.ts";
import { print, printJson } from "../output/files.ts";

const flags = {
  interval: { ...closedInterval, demandOption: true },
  ...flagsOf(COUNT_OPTIONS),
  ...problemFlags,
  ...readFlags,
  ...flagsOf(DENSITY_OPTIONS),
  ...callFlags,
} as const;

type Flags = InferredOptionTypes<typeof flags> & { matrix: string };

export const countCommand: CommandModule<object, Flags> = {
  command: "count <matrix>",
  describe: "Count the eigenvalues in an interval, roughly or exactly",
  builder: (yargs: Argv) =>
    withMatrixArgument(yargs)
      .options(flags)
      .example("$0 count laplacian3d:20 --interval 2 3", "")
      .example("$0 count laplacian3d:20 --interval 2 3 --exact", ""),
  handler: run,
};

async function run(args: Flags): Promise<void> {
  const { matrix, mass, warnings: read } = await readInput(args);
  const options = { ...commonOptions(args, mass), ...optionsFrom({ ...COUNT_OPTIONS, ...DENSITY_OPTIONS }, args) };
  const { count, standardError, degree, isExact, matvecs, warnings } = await killable(() =>
    countEigenvalues(matrix, args.interval, options),
  );
  if (args.json) printJson({ count, standardError, degree, isExact, matvecs, warnings: [...read, ...warnings] });
  else if (degree === 0)
    print(`${count} eigenvalue${count === 1 ? "" : "s"} (${isExact ? "exact" : "in doubt"}, by inertia)\n`);
  else print(`${count.toFixed(1)} ± ${standardError.toFixed(1)} eigenvalues (estimate ± standard error)\n`);
}
