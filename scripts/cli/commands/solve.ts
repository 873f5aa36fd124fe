import type { Argv, CommandModule, InferredOptionTypes } from "yargs";
import { checkVectorsPath, writeVectors } from "../../../datasets/write/vectors.ts";
import type { Executor } from "../../../jobs/types.ts";
import type { SliceSummary } from "../../../solvers/search/slicing/merge.ts";
import { solve } from "../../../solvers/solve.ts";
import { ExitStatus } from "../exit.ts";
import { executorFlags, executorFrom } from "../flags/executor.ts";
import { textFlag } from "../flags/numbers.ts";
import { selectionFlags, selectionFrom } from "../flags/selection.ts";
import { settingsFrom, solveFlags, tuningFlags } from "../flags/solve.ts";
import { problemFlags, runFlags, withMatrixArgument } from "../flags/solver.ts";
import { interruptSignal, killable } from "../interrupt.ts";
import { type Input, readInput, runOptions, timed } from "../matrix.ts";
import { checkOutputs, print, printJson, STDOUT, writeOutput } from "../output/files.ts";
import { describeSolution, formatEigenvalues } from "../output/solution.ts";
import { note, showJobs, warn } from "../terminal.ts";

/** Slurm's tasks need somewhere to leave their results. */
const SLURM_CHECKPOINT = "cjss-checkpoint";

const flags = {
  ...selectionFlags,
  ...problemFlags,
  ...solveFlags,
  csv: textFlag("csv", "Write the eigenvalues and residuals to this CSV file, or - for standard output"),
  vectors: textFlag("vectors", "Write the eigenvectors to this .npy or .mtx file, one a column"),
  ...runFlags,
  checkpoint: textFlag("checkpoint", "Keep finished slices in this folder, and resume from it"),
  ...executorFlags,
  ...tuningFlags,
} as const;

type Flags = InferredOptionTypes<typeof flags> & { matrix: string };

interface Solution {
  readonly summary: SliceSummary;
  readonly eigenvectors: Iterable<Float64Array> | AsyncIterable<Float64Array>;
}

export const solveCommand: CommandModule<object, Flags> = {
  command: "solve <matrix>",
  describe: "Find the eigenpairs in an interval, or the K lowest, highest or nearest",
  builder: (yargs: Argv) =>
    withMatrixArgument(yargs)
      .options(flags)
      .group(Object.keys(selectionFlags), "Which eigenvalues (give one):")
      .group(Object.keys({ ...problemFlags, ...solveFlags }), "Problem:")
      .group(["json", "csv", "vectors"], "Output:")
      .group(["checkpoint", "executor", "sbatch"], "Long solves:")
      .group(Object.keys(tuningFlags), "Tuning (each has a default chosen from the problem):")
      .example("$0 solve laplacian2d:60x50 --interval 1 1.1", "")
      .example("$0 solve laplacian2d:200 --lowest 10", "")
      .example("$0 solve anderson3d:12 --interval -inf -5.5 --json --vectors x.npy", "")
      .example("$0 solve laplacian2d:40x30 --interval 0 1 --slices 4 --checkpoint slices", ""),
  handler: run,
};

async function run(args: Flags): Promise<void> {
  const { json, csv, vectors } = args;
  selectionFrom(args);
  if (vectors) checkVectorsPath(vectors);
  await checkOutputs([args.matrix, args.mass], { json: json ? STDOUT : undefined, csv, vectors });
  const executor = await executorFrom(args);
  const checkpoint = args.checkpoint ?? (args.executor === "slurm" ? SLURM_CHECKPOINT : undefined);

  const input = await readInput(args);
  const [{ summary, eigenvectors }, seconds] = await timed(() =>
    checkpoint ? solveWithCheckpoint(input, args, checkpoint, executor) : solveInMemory(input, args),
  );
  for (const warning of summary.warnings) warn(warning);
  if (summary.status !== "converged") process.exitCode = ExitStatus.incomplete;

  // The eigenvalues go out first, so that a full disk does not lose them with the vectors.
  if (json) printJson(toJson(summary, { read: input.seconds, solve: seconds }));
  else if (csv !== STDOUT) print(formatEigenvalues(summary, process.stdout.isTTY));
  if (!json) note(describeSolution(summary, seconds));
  if (summary.message) note(summary.message);
  if (csv) await writeOutput(csv, await toValuesCsv(summary));
  if (vectors) {
    await writeVectors(
      vectors,
      { rows: input.matrix.size, columns: summary.eigenvalues.length },
      abortable(eigenvectors),
    );
  }
}

async function solveInMemory({ matrix, mass }: Input, args: Flags): Promise<Solution> {
  const options = { ...settingsFrom(args), ...runOptions(args, mass) };
  const { eigenvectors, ...summary } = await killable(() => solve(matrix, selectionFrom(args), options));
  return { summary, eigenvectors };
}

async function solveWithCheckpoint(
  { matrix, mass }: Input,
  args: Flags,
  directory: string,
  executor: Executor,
): Promise<Solution> {
  const { solveOnDisk } = await import("../../../jobs/slices/solve.ts");
  const options = { directory, executor, signal: interruptSignal, onProgress: showJobs("slices"), onWarning: warn };
  const solution = await solveOnDisk(matrix, selectionFrom(args), settingsFrom(args), { ...options, mass });
  if (solution.reused > 0) note(`Reused ${solution.reused} of ${solution.summary.slices} slices from ${directory}.`);
  return solution;
}

/** The fields are listed one by one, since each is kept for good. */
function toJson(summary: SliceSummary, seconds: { read: number; solve: number }): object {
  const { status, message, eigenvalues, residuals, completeness, method, backend, matvecs, slices, warnings } = summary;
  const { frequencies, errorBounds, checkedBy } = summary;
  return {
    ...{ status, message, eigenvalues, frequencies, residuals, errorBounds, completeness, checkedBy },
    ...{ method, backend, matvecs, slices, warnings, seconds },
  };
}

async function toValuesCsv({ eigenvalues, residuals, frequencies }: SliceSummary): Promise<string> {
  const { toCsv } = await import("../../../datasets/write/csv.ts");
  const rows = eigenvalues.map((eigenvalue, index) => ({
    eigenvalue,
    residual: residuals[index],
    frequency: frequencies?.[index],
  }));
  return toCsv(["eigenvalue", "residual", ...(frequencies ? ["frequency"] : [])], rows);
}

/** Stops at Ctrl-C, so that the unfinished file is removed. */
async function* abortable(vectors: Solution["eigenvectors"]): AsyncGenerator<Float64Array> {
  for await (const vector of vectors) {
    interruptSignal.throwIfAborted();
    yield vector;
  }
}
