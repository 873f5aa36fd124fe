import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterEach, expect, test, vi } from "vitest";
import { generateMatrix } from "../../datasets/generated/index.ts";
import { findExperiment } from "../../experiments/registry.ts";
import { readConfig } from "../../experiments/runner/config.ts";
import { loadResults } from "../../experiments/runner/results-file.ts";
import { loadMatrix } from "../../index.ts";
import { solveOnDisk } from "../../jobs/slices/solve.ts";
import { cjss, closeTo, gridEigenvalues, scratch } from "../cli/run.ts";

const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

function copyOf(name: string) {
  const folder = scratch();
  cpSync(fixture(name), folder, { recursive: true });
  return folder;
}

afterEach(() => vi.unstubAllEnvs());

test("a checkpoint of format 1 is reused whole", async () => {
  const command =
    "solve laplacian2d:10x9 --interval 1 2 --slices 2 --method lanczos --json --vectors x.npy --checkpoint .";
  const { stdout, stderr } = await cjss(command, { cwd: copyOf("checkpoint-1") });
  expect(stderr).toContain("Reused 2 of 2 slices");
  const eigenvalues = gridEigenvalues(10, 9, 1, 2);
  expect(JSON.parse(stdout)).toMatchObject({
    eigenvalues: closeTo(eigenvalues),
    errorBounds: closeTo(eigenvalues.map(() => 0)),
  });
});

test.each(["plan", "slice"])("a %s of a newer format is named, and left as it is", async (kind) => {
  const directory = copyOf("checkpoint-1");
  const path = join(
    directory,
    readdirSync(directory).find((name) => name.startsWith(kind) && name.endsWith(".json")),
  );
  writeFileSync(path, '{"format":2}');
  const solving = solveOnDisk(
    generateMatrix("laplacian2d:10x9"),
    [1, 2],
    { slices: 2, method: "lanczos" },
    { directory },
  );
  await expect(solving).rejects.toThrow(/has the format 2.*newer/);
  expect(readFileSync(path, "utf8")).toBe('{"format":2}');
});

test("a cache of version 1 serves offline", async () => {
  vi.stubEnv("CJSS_CACHE_DIR", copyOf("cache-1"));
  expect([...(await loadMatrix("sample", { offline: true })).matrix.values]).toEqual([3, 5]);
});

test("a config of format 1 opens, and newer configs and results are named as such", async () => {
  expect((await readConfig(fixture("config-1.json"))).entrants.map(({ name }) => name)).toEqual([
    "lanczos",
    "cj-jackson",
  ]);
  const folder = scratch();
  mkdirSync(join(folder, "data"));
  writeFileSync(join(folder, "data", "table6.json"), '{"format":2}');
  await expect(readConfig(join(folder, "data", "table6.json"))).rejects.toThrow(/format 1 only.*newer/);
  await expect(loadResults(folder, findExperiment("table6"))).rejects.toThrow(/format 1 only.*newer/);
});
