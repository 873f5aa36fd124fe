/** One solve through the public interface, in a process of its own, so that the peak memory is that solve's. */
import { existsSync, readFileSync } from "node:fs";
import { type SolveOptions, solve } from "../../../index.ts";
import { type Answer, type Request, readMatrix, writeVectors } from "./exchange.ts";

const STATUS_FILE = "/proc/self/status";

/** On Linux, maxRSS would include the peak of the process that started this one. */
function peakBytes(): number {
  const own = existsSync(STATUS_FILE) && /^VmHWM:\s*(\d+)/m.exec(readFileSync(STATUS_FILE, "utf8"));
  return 1024 * (own ? Number(own[1]) : process.resourceUsage().maxRSS);
}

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
await writeVectors(vectorFile, result.eigenvectors);
console.log(JSON.stringify(answer));
