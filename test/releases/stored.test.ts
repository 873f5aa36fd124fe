import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterEach, describe, expect, test, vi } from "vitest";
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

/** 2 − 2cos(kπ/13) for k = 1 to 12: the matrices of these checkpoints are functions of the path of order 12. */
const PATH = Array.from({ length: 12 }, (_, k) => 2 - 2 * Math.cos((Math.PI * (k + 1)) / 13));
const within = (values: number[], lower: number, upper: number) => values.filter((x) => lower <= x && x <= upper);

test.each([
  [
    "pencil",
    "solve laplacian2d:12x1 --mass mass.mtx --lowest 6 --slices 2 --method shift-invert",
    PATH.slice(0, 6).map((x) => (2 + x) / (6 - x)),
  ],
  ["complex", "solve hermitian.mtx --interval 0.5 2.5 --slices 2 --method lanczos", within(PATH, 0.5, 2.5)],
  [
    "svd",
    "svd differences.mtx --interval 0.5 1.5 --slices 2 --method shift-invert",
    within(PATH.map(Math.sqrt), 0.5, 1.5),
  ],
  ["svd-highest", "svd differences.mtx --highest 3", PATH.slice(-3).map(Math.sqrt)],
  // The frequency 0.0585 is nearer to that of the second eigenvalue, and its square to the first eigenvalue.
  ["hertz", "solve hermitian.mtx --hertz --nearest 0.0585 1", [PATH[1]]],
  ["hertz-interval", "solve hermitian.mtx --hertz --interval 0.11 0.23", within(PATH, 0.48, 2.08)],
])("the released checkpoint %s is reused whole", async (folder, command, values) => {
  const cwd = copyOf("checkpoint-1-kinds");
  const { stdout, stderr } = await cjss(`${command} --json --checkpoint ${folder}`, { cwd });
  const { status, warnings, eigenvalues, singularValues } = JSON.parse(stdout);
  expect(stderr).toMatch(/Reused (\d) of \1 slices/);
  expect([status, warnings, eigenvalues ?? singularValues]).toEqual(["converged", [], closeTo(values)]);
});

test("a released plan still measures in hertz when its slice has to be solved", async () => {
  const cwd = copyOf("checkpoint-1-kinds");
  for (const name of readdirSync(join(cwd, "hertz"))) if (name.startsWith("slice")) rmSync(join(cwd, "hertz", name));
  const { stdout } = await cjss("solve hermitian.mtx --hertz --nearest 0.0585 1 --json --checkpoint hertz", { cwd });
  expect(JSON.parse(stdout).eigenvalues).toEqual(closeTo([PATH[1]]));
});

describe.each([
  ["checkpoint-1", 90, "laplacian2d:10x9", undefined, [1, 2], "lanczos"],
  ["checkpoint-1-kinds/pencil", 12, "laplacian2d:12x1", "checkpoint-1-kinds/mass.mtx", { lowest: 6 }, "shift-invert"],
])("in %s, which has no checksums", (folder, size, matrix, massFile, selection, method) => {
  test.each([
    ["a vector of zeros", (x) => x.fill(0, size, 2 * size), "vector 2 does not have length 1"],
    ["an entry that is no number", (x) => x.fill(Number.NaN, 5, 6), "vector 1 does not have length 1"],
    ["a vector in another's place", (x) => x.copyWithin(size, 0, size), "pair 2 has a larger residual"],
    ["an entry that is off by 1e-10", (x) => x.fill(x[5] + 1e-10, 5, 6), "pair 1 has a larger residual"],
  ])("%s is found, and its slice is solved again", async (_, damage, cause) => {
    const directory = copyOf(folder);
    const mass = massFile && (await loadMatrix(fixture(massFile))).matrix;
    const run = () => solveOnDisk(generateMatrix(matrix), selection, { slices: 2, method }, { directory, mass });
    const { eigenvalues } = (await run()).summary;
    const path = join(
      directory,
      readdirSync(directory).find((name) => name.endsWith(".f64")),
    );
    writeFileSync(path, damage(new Float64Array(Uint8Array.from(readFileSync(path)).buffer)));
    expect(await run()).toMatchObject({
      reused: 1,
      summary: { status: "converged", eigenvalues: closeTo(eigenvalues), warnings: [expect.stringContaining(cause)] },
    });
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
