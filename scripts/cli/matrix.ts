import { isGeneratedName } from "../../datasets/generated/index.ts";
import { type LoadedMatrix, loadMatrix } from "../../datasets/load.ts";
import { allocatedThreads } from "../../jobs/threads.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import { InputError } from "../../matrix/errors.ts";
import type { RunOptions } from "../../solvers/problem/types.ts";
import { interruptSignal, killable } from "./interrupt.ts";
import { showDownload, showSolve } from "./output/progress.ts";
import { showStatus, warn } from "./terminal.ts";

export interface Input {
  readonly matrix: CsrMatrix;
  readonly mass?: CsrMatrix;
  readonly name: string;
  readonly seconds: number;
}

/** The matrix, and its mass if one is named. */
export async function readInput(sources: { matrix: string; mass?: string }): Promise<Input> {
  if (sources.matrix === "-" && sources.mass === "-")
    throw new InputError("Only one matrix can come from standard input.");
  const first = await readMatrix(sources.matrix);
  if (sources.mass === undefined) return first;
  const { matrix: mass, seconds } = await readMatrix(sources.mass);
  return { ...first, mass, seconds: first.seconds + seconds };
}

async function readMatrix(source: string): Promise<Input> {
  showStatus(`reading ${source}`);
  const load = (): Promise<LoadedMatrix> =>
    loadMatrix(source, { signal: interruptSignal, onWarning: warn, onProgress: showDownload });
  // A generator does not pause to look at the signal.
  const [{ matrix, name }, seconds] = await timed(() => (isGeneratedName(source) ? killable(load) : load()));
  return { matrix, name, seconds };
}

export function runOptions(flags: Omit<RunOptions, "mass">, mass: CsrMatrix | undefined): RunOptions {
  const { seed, threads = allocatedThreads(), backend, bounds, hertz, productsOnly } = flags;
  return { mass, hertz, productsOnly, seed, threads, backend, bounds, onProgress: showSolve, onWarning: warn };
}

export async function timed<Value>(work: () => Promise<Value>): Promise<[value: Value, seconds: number]> {
  const start = performance.now();
  const value = await work();
  return [value, (performance.now() - start) / 1000];
}
