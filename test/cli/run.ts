import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, onTestFinished } from "vitest";

export interface Ending {
  readonly status: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Launch {
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
  /** Standard input. With null it stays open. */
  readonly input?: string | null;
}

/** A name that a shell, sbatch or a URL would each misread. */
export const AWKWARD_NAME = `it's "a" $(touch injected) \`b\` 100%a \\ #?`;

export const CJSS = [
  process.execPath,
  "--import",
  pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href,
  fileURLToPath(new URL("../../scripts/cjss.ts", import.meta.url)),
];

export function launch([program, ...args]: readonly string[], { cwd, env, input = "" }: Launch = {}) {
  const child: ChildProcess = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream]?.setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  child.stdin?.on("error", () => undefined);
  if (input !== null) child.stdin?.end(input);
  const ended = new Promise<Ending>((resolve, reject) => {
    child.on("error", reject).on("close", (status, signal) => resolve({ status, signal, ...output }));
  });
  return { child, output, ended };
}

/** Runs the command from source. A string is split at its spaces. */
export function cjss(args: string | readonly string[], options?: Launch): Promise<Ending> {
  return launch([...CJSS, ...(typeof args === "string" ? args.split(" ") : args)], options).ended;
}

/** A folder that is removed when the test ends. */
export function scratch(): string {
  const folder = mkdtempSync(join(tmpdir(), "cjss-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The eigenvalues of the five-point Laplacian of a grid that lie in [lower, upper]. */
export function gridEigenvalues(width: number, height: number, lower: number, upper: number): number[] {
  const path = (n: number) => Array.from({ length: n }, (_, k) => 2 - 2 * Math.cos((Math.PI * (k + 1)) / (n + 1)));
  const all = path(width).flatMap((x) => path(height).map((y) => x + y));
  return all.filter((value) => lower <= value && value <= upper).sort((a, b) => a - b);
}

export function closeTo(expected: readonly number[]) {
  return expected.map((value) => expect.closeTo(value, 10));
}
