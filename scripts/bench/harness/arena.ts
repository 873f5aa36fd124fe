/** Runs solvers on a problem, each in a process of its own, and checks what they return. */
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { packageRoot } from "../../../kernels/native/addon.ts";
import type { CsrMatrix } from "../../../matrix/csr.ts";
import type { Interval } from "../../../solvers/problem/types.ts";
import { note } from "../../cli/terminal.ts";
import { ask, type Command } from "./child.ts";
import { type Answer, type Request, readVectors, writeMatrix } from "./exchange.ts";
import { largest, normFromBelow, orthogonalityLoss, residuals, valueDistance } from "./oracle.ts";
import type { Run } from "./run.ts";

export interface Problem {
  readonly name: string;
  readonly matrix: CsrMatrix;
  readonly interval: Interval;
  /** What is known of the answer, for the check. Of the solvers, only a peer that needs the count is told it. */
  readonly count?: number;
  readonly eigenvalues?: readonly number[];
}

export interface Entrant {
  readonly name: string;
  readonly setup: string;
  readonly threads: number;
  readonly command: Command;
  readonly residualLimit: number;
  /** Its own part of the request. */
  request(count: number | undefined): object;
}

export interface Limits {
  readonly seconds: number;
  readonly bytes?: number;
}

export const TOLERANCE = 1e-12;
/** A share of ‖A‖. */
export const VALUE_LIMIT = 1e-10;
const ORTHOGONALITY_LIMIT = 1e-8;
/** The check's norm is a lower bound and the solver's an upper one. */
const NORM_ALLOWANCE = 1.05;

/** A folder that goes when the process ends. */
export function scratchFolder(parent: string = tmpdir()): string {
  mkdirSync(parent, { recursive: true });
  const folder = mkdtempSync(join(parent, "cjss-bench-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Compiles the present source, so that no TypeScript loader is timed or weighed. Returns the maker of our entrants. */
export function compileSolver(): (method: string, threads: number) => Entrant {
  // Inside the checkout, the compiled code finds the addon and the dependencies.
  const folder = scratchFolder(join(packageRoot(), "build"));
  const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const project = fileURLToPath(new URL("tsconfig.worker.json", import.meta.url));
  execFileSync(process.execPath, [compiler, "--project", project, "--outDir", folder], { stdio: "inherit" });
  return (method, threads) => ({
    name: method,
    setup: "defaults",
    threads,
    command: { program: process.execPath, script: join(folder, "scripts", "bench", "harness", "worker.js") },
    residualLimit: TOLERANCE * NORM_ALLOWANCE,
    request: () => ({ options: { method, threads } }),
  });
}

export class Arena {
  readonly problem: Problem;
  readonly norm: number;
  private readonly folder: string;

  private constructor(problem: Problem, folder: string) {
    this.problem = problem;
    this.norm = normFromBelow(problem.matrix);
    this.folder = folder;
  }

  /** Takes over `folder` from the arena before. */
  static async open(problem: Problem, folder: string): Promise<Arena> {
    await writeMatrix(folder, problem.matrix);
    return new Arena(problem, folder);
  }

  run(entrant: Entrant, limits: Limits, count: number | undefined = this.problem.count): Run {
    const { name, setup, threads, command, residualLimit } = entrant;
    const request: Request = {
      folder: this.folder,
      vectorFile: join(this.folder, "vectors"),
      interval: this.problem.interval,
      tolerance: TOLERANCE,
      memoryLimit: limits.bytes,
    };
    const reply = ask<Answer>(command, { ...request, ...entrant.request(count) }, limits.seconds);
    const run: Run = {
      ...{ solver: name, setup, threads },
      ...(reply.outcome === "answered" ? this.check(reply.value, request.vectorFile, residualLimit) : reply),
    };
    const result = run.outcome === "right" ? `${run.answer?.seconds.toFixed(2)} s` : `${run.outcome}, ${run.reason}`;
    note(`${this.problem.name}, ${name} (${setup}; threads: ${threads}): ${result}`);
    return run;
  }

  private check(answer: Answer, vectorFile: string, residualLimit: number): Omit<Run, "solver" | "setup" | "threads"> {
    const { matrix, interval, eigenvalues: known, count = known?.length } = this.problem;
    const { eigenvalues } = answer;
    const vectors = readVectors(vectorFile, matrix.size);
    const residual = largest(residuals(matrix, this.norm, eigenvalues, vectors));
    const orthogonality = orthogonalityLoss(vectors);
    const slack = VALUE_LIMIT * this.norm;
    const isInside = (value: number): boolean => value >= interval[0] - slack && value <= interval[1] + slack;
    const checks: [passed: boolean, fault: string][] = [
      [count === undefined || count === eigenvalues.length, `${eigenvalues.length} eigenvalues, not ${count}`],
      [vectors.length === eigenvalues.length, `${vectors.length} vectors for ${eigenvalues.length} values`],
      [eigenvalues.every(isInside), "a value outside the interval"],
      [!known || valueDistance(eigenvalues, known) <= slack, "values differ from the closed form"],
      [residual <= residualLimit, `residual ${residual.toExponential(1)}`],
      [orthogonality <= ORTHOGONALITY_LIMIT, `orthogonality ${orthogonality.toExponential(1)}`],
    ];
    const measured = { answer, residual, orthogonality };
    if (answer.failure) return { ...measured, outcome: "failed", reason: answer.failure };
    const reason = checks.find(([passed]) => !passed)?.[1];
    return { ...measured, outcome: reason ? "wrong" : "right", reason };
  }
}
