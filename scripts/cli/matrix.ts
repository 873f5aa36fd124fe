import { isGeneratedName } from "../../datasets/generated/index.ts";
import { type LoadedMatrix, loadMatrix } from "../../datasets/load.ts";
import { allocatedThreads } from "../../jobs/threads.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import type { RunOptions } from "../../solvers/problem/types.ts";
import { interruptSignal, killable } from "./interrupt.ts";
import { showDownload, showSolve } from "./output/progress.ts";
import { showStatus, warn } from "./terminal.ts";

export interface Input {
  readonly matrix: CsrMatrix;
  readonly name: string;
  readonly seconds: number;
}

export async function readMatrix(source: string): Promise<Input> {
  showStatus(`reading ${source}`);
  const load = (): Promise<LoadedMatrix> =>
    loadMatrix(source, { signal: interruptSignal, onWarning: warn, onProgress: showDownload });
  // A generator does not pause to look at the signal.
  const [{ matrix, name }, seconds] = await timed(() => (isGeneratedName(source) ? killable(load) : load()));
  return { matrix, name, seconds };
}

export function runOptions({ seed, threads, backend, bounds }: RunOptions): RunOptions {
  return { seed, threads: threads ?? allocatedThreads(), backend, bounds, onProgress: showSolve, onWarning: warn };
}

export async function timed<Value>(work: () => Promise<Value>): Promise<[value: Value, seconds: number]> {
  const start = performance.now();
  const value = await work();
  return [value, (performance.now() - start) / 1000];
}
