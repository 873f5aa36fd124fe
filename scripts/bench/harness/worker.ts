/** One solve through the public interface, in a process of its own, so that the peak memory is that solve's. */

import { type SolveOptions, solve } from "../../../index.ts";
import { saveArrays } from "../../../jobs/slices/arrays.ts";
import { type Answer, type Request, readMatrix } from "./exchange.ts";
import { peakBytes } from "./memory.ts";

const { folder, vectorFile, interval, tolerance, options }: Request & { options: SolveOptions } = JSON.parse(
  process.argv[2],
);
const matrix = readMatrix(folder);
const start = performance.now();
const result = await solve(matrix, interval, { ...options, tolerance });
const answer: Answer = {
  seconds: (performance.now() - start) / 1000,
  peakBytes: peakBytes(),
  eigenvalues: result.eigenvalues,
  method: result.method,
  matvecs: result.matvecs,
  failure: result.status === "converged" ? undefined : `${result.status}: ${result.message}`,
};
await saveArrays(vectorFile, result.eigenvectors);
console.log(JSON.stringify(answer));
