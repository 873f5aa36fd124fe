import type { Argv, CommandModule, InferredOptionTypes } from "yargs";
import { countEigenvalues } from "../../../solvers/count.ts";
import {
  closedInterval,
  densityFlags,
  problemFlags,
  readFlags,
  runFlags,
  withMatrixArgument,
} from "../flags/solver.ts";
import { killable } from "../interrupt.ts";
import { readInput, runOptions } from "../matrix.ts";
import { print, printJson } from "../output/files.ts";

const flags = {
  interval: { ...closedInterval, demandOption: true },
  exact: { type: "boolean", describe: "Count by inertia, which factorises at each end" },
  ...problemFlags,
  ...readFlags,
  ...densityFlags,
  ...runFlags,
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
  const options = { ...runOptions(args, mass), exact: args.exact, probes: args.probes, degree: args.degree };
  const { count, standardError, degree, isExact, matvecs, warnings } = await killable(() =>
    countEigenvalues(matrix, args.interval, options),
  );
  if (args.json) printJson({ count, standardError, degree, isExact, matvecs, warnings: [...read, ...warnings] });
  else if (degree === 0)
    print(`${count} eigenvalue${count === 1 ? "" : "s"} (${isExact ? "exact" : "in doubt"}, by inertia)\n`);
  else print(`${count.toFixed(1)} ± ${standardError.toFixed(1)} eigenvalues (estimate ± standard error)\n`);
}
