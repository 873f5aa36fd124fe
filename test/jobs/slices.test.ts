import { readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generateMatrix } from "../../datasets/generated/index.ts";
import { localExecutor } from "../../jobs/local.ts";
import { loadSavedMatrix, saveMatrix } from "../../jobs/slices/arrays.ts";
import type { DiskSolution } from "../../jobs/slices/merge.ts";
import { solveOnDisk } from "../../jobs/slices/solve.ts";
import type { Executor } from "../../jobs/types.ts";
import { multiplyCsr } from "../../matrix/csr.ts";
import { solve } from "../../solvers/solve.ts";
import { closeTo, gridEigenvalues, scratch } from "../cli/run.ts";
import { faultOf } from "../support/judge.ts";
import { bar } from "../support/known-pencils.ts";
import { repeat } from "../support/known-spectra.ts";

// A square grid has double eigenvalues.
const matrix = generateMatrix("laplacian2d:30x30");
const interval = [1, 1.6] as const;
const expected = gridEigenvalues(30, 30, ...interval);
const local = localExecutor({ threads: 1 });

function run(directory: string, { settings = {}, executor = local, on = matrix } = {}) {
  return solveOnDisk(on, interval, { slices: 3, ...settings }, { directory, executor });
}

/** Loses the tasks whose names match, as a cluster might. */
function losing(names: RegExp): Executor {
  return {
    threads: 1,
    run: (batch, observer) =>
      local.run({ ...batch, tasks: batch.tasks.filter(({ name }) => !names.test(name)) }, observer),
  };
}

async function expectEigenpairs({ summary, eigenvectors }: DiskSolution) {
  const product = new Float64Array(matrix.size);
  const residuals = [];
  for await (const vector of eigenvectors) {
    const value: number = summary.eigenvalues[residuals.length];
    multiplyCsr(matrix, vector, product);
    residuals.push(Math.hypot(...product.map((entry, i) => entry - value * vector[i])) / Math.hypot(...vector));
  }
  expect(residuals).toEqual(closeTo(summary.eigenvalues.map(() => 0)));
}

test("slices on disk give the solve in memory, each vector with its value", async () => {
  const solution = await run(scratch());
  expect(solution.summary).toMatchObject({ status: "converged", slices: 3, eigenvalues: closeTo(expected) });
  expect(solution.summary.eigenvalues).toEqual((await solve(matrix, interval, { slices: 3, threads: 1 })).eigenvalues);
  await expectEigenpairs(solution);
});

test("a merge with a slice missing is incomplete and names it, and the next run solves only that one", async () => {
  const directory = scratch();
  const partial = await run(directory, { executor: losing(/^slice 2/) });
  expect(partial.summary).toMatchObject({ status: "incomplete", message: expect.stringContaining("slice 2 of 3") });
  expect(partial.summary.eigenvalues.length).toBeLessThan(expected.length);
  await expectEigenpairs(partial);
  expect(await run(directory)).toMatchObject({
    reused: 2,
    summary: { status: "converged", eigenvalues: closeTo(expected) },
  });
});

test("a merge with every slice missing is no empty success", async () => {
  expect((await run(scratch(), { executor: losing(/./) })).summary).toMatchObject({
    status: "incomplete",
    eigenvalues: [],
  });
});

test("a slice whose vectors are cut short or gone is solved again", async () => {
  const directory = scratch();
  await run(directory);
  const [first, second] = readdirSync(directory).filter((name) => name.endsWith(".f64"));
  truncateSync(join(directory, first), 8);
  rmSync(join(directory, second));
  const solution = await run(directory);
  expect(solution.reused).toBe(1);
  await expectEigenpairs(solution);
});

function filesOf(directory: string, pattern: RegExp) {
  return readdirSync(directory)
    .filter((name) => pattern.test(name))
    .map((name) => join(directory, name));
}

const zeroPage = (path: string) => writeFileSync(path, readFileSync(path).fill(0, 20_480, 24_576));
const changeDigit = (path: string) => writeFileSync(path, readFileSync(path, "utf8").replace(/\[1(?=[.,])/, "[0"));

test.each([
  ["4 kB of zeros in its vectors", /\.f64$/, zeroPage],
  ["a changed digit in its record", /^slice.*json$/, changeDigit],
])("a slice with %s is solved again, with a warning", async (_, pattern, damage) => {
  const directory = scratch();
  await run(directory);
  damage(filesOf(directory, pattern)[0]);
  const solution = await run(directory);
  expect(solution).toMatchObject({
    reused: 2,
    summary: { eigenvalues: closeTo(expected), warnings: [expect.stringMatching(/slice \d of 3 .* is damaged/)] },
  });
  await expectEigenpairs(solution);
  expect(await run(directory)).toMatchObject({ reused: 3, summary: { warnings: [] } });
});

test("a changed plan is made again, and a changed copy of the matrix is written again", async () => {
  const directory = scratch();
  await run(directory);
  const files = [/^plan/, /^matrix/].flatMap((pattern) => filesOf(directory, pattern));
  const sound = files.map((path) => readFileSync(path));
  changeDigit(files[0]);
  zeroPage(files[1]);
  expect((await run(directory)).reused).toBe(3);
  expect(files.map((path, i) => readFileSync(path).equals(sound[i]))).toEqual([true, true]);
});

test("a slice that is damaged between its task and the merge is not used", async () => {
  const directory = scratch();
  const executor: Executor = {
    run: (batch, observer) => local.run(batch, observer).then(() => zeroPage(filesOf(directory, /\.f64$/)[0])),
  };
  const solution = await run(directory, { executor });
  expect(solution.summary).toMatchObject({ status: "incomplete", message: expect.stringContaining("is damaged") });
  await expectEigenpairs(solution);
});

test("another matrix or setting reuses nothing, and another time limit everything", async () => {
  const directory = scratch();
  await run(directory);
  const reusedWith = async (change: object) => (await run(directory, { ...change, executor: losing(/./) })).reused;
  expect(await reusedWith({ on: { ...matrix, values: matrix.values.with(0, 4 + 1e-15) } })).toBe(0);
  expect(await reusedWith({ settings: { tolerance: 1e-13 } })).toBe(0);
  expect(await reusedWith({ settings: { maxSeconds: 1e6 } })).toBe(3);
});

test("the tasks' copy of the matrix reads back, and a changed or cut one is refused", async () => {
  const saved = await saveMatrix(join(scratch(), "copy"), matrix);
  expect(await loadSavedMatrix(saved)).toEqual(matrix);
  zeroPage(saved.path);
  await expect(loadSavedMatrix(saved)).rejects.toThrow("is damaged");
  truncateSync(saved.path, 5000);
  await expect(loadSavedMatrix(saved)).rejects.toThrow("cut short");
});

test.each([1, 3])(
  "a pencil's lowest pairs come from %d slices on disk, and another mass reuses none",
  async (slices) => {
    const [directory, free] = [scratch(), bar(repeat(400, 1), repeat(400, 1))];
    const run = (mass) => solveOnDisk(free.matrix, { lowest: 45 }, { slices }, { directory, executor: local, mass });
    const { summary, eigenvectors } = await run(free.mass);
    const result = { ...summary, eigenvectors: [] };
    for await (const vector of eigenvectors) result.eigenvectors.push(vector.slice());
    expect([summary.status, summary.slices, faultOf(result, free, { lowest: 45 })]).toEqual([
      "converged",
      slices,
      undefined,
    ]);
    expect([
      (await run(free.mass)).reused,
      (await run({ ...free.mass, values: free.mass.values.map((x) => 2 * x) })).reused,
    ]).toEqual([slices, 0]);
  },
);
