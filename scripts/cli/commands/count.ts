import type { Argv, CommandModule, InferredOptionTypes } from "yargs";
import { countEigenvalues } from "../../../solvers/count.ts";
import { densityFlags, requiredInterval, runFlags, withMatrixArgument } from "../flags/solver.ts";
import { killable } from "../interrupt.ts";
import { readMatrix, runOptions } from "../matrix.ts";
import { print, printJson } from "../output/files.ts";

const flags = {
  interval: requiredInterval,
  ...densityFlags,
  ...runFlags,
} as const;

type Flags = InferredOptionTypes<typeof flags> & { matrix: string };

export const countCommand: CommandModule<object, Flags> = {
  command: "count <matrix>",
  describe: "Estimate the number of eigenvalues in an interval",
  builder: (yargs: Argv) =>
    withMatrixArgument(yargs).options(flags).example("$0 count laplacian3d:20 --interval 2 3", ""),
  handler: run,
};

async function run(args: Flags): Promise<void> {
  const { matrix } = await readMatrix(args.matrix);
  const options = { ...runOptions(args), probes: args.probes, degree: args.degree };
  const { count, standardError, degree, matvecs } = await killable(() =>
    countEigenvalues(matrix, args.interval, options),
  );
  if (args.json) printJson({ count, standardError, degree, matvecs });
  else print(`${count.toFixed(1)} ± ${standardError.toFixed(1)} eigenvalues (estimate ± standard error)\n`);
}
