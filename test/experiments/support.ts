import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import type { CommonOptions } from "../../experiments/runner/run.ts";
import type { Environment, MatrixRequest } from "../../experiments/types.ts";
import { localExecutor } from "../../jobs/local.ts";

export const SMALL: MatrixRequest = { source: "laplacian2d:20x17", interval: [1.5, 2.2] };
export const OTHER: MatrixRequest = { source: "anderson3d:7,disorder=4,seed=1", interval: [-3.5, -2.6] };

export const ENVIRONMENT: Environment = {
  version: "1.0.0",
  code: "abc",
  backend: "native",
  threads: 1,
  cpu: "test",
  cores: 1,
  platform: "test",
  node: "20",
};

export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "cjss-experiments-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function options(out: string, changes: Partial<CommonOptions> = {}): CommonOptions {
  const executor = localExecutor({ threads: 1 });
  return { out, executor, matrices: [SMALL], entrants: [], seeds: 1, samples: 1, offline: true, ...changes };
}

export function read(...path: string[]) {
  return readFileSync(join(...path), "utf8");
}

/** For files whose fields hold no line break. */
export function readCsv(...path: string[]) {
  const split = (line: string) =>
    [...`${line},`.matchAll(/("(?:[^"]|"")*"|[^,]*),/g)].map(([, field]) =>
      field.startsWith('"') ? field.slice(1, -1).replaceAll('""', '"') : field,
    );
  const [header, ...lines] = read(...path)
    .trimEnd()
    .split("\n")
    .map(split);
  return lines.map((fields) => Object.fromEntries(header.map((name, index) => [name, fields[index]])));
}
