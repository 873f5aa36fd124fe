import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { InputError, type Interval, type Progress, solve } from "../../index.ts";
import { multiplyCsr } from "../../matrix/csr.ts";
import { expectEigenpairs, iterateAndCheck, METHODS, solveAndCheck } from "../support/expect-eigenpairs.ts";
import { entriesOf, generated, normalisedCycle, range, toRows } from "../support/known-spectra.ts";

const grid = generated("laplacian2d:26x25");
const interval: Interval = [1, 1.2];
const { size } = grid.matrix;

function triplets() {
  const entries = entriesOf(grid.matrix).reverse();
  const [rows, columns, values] = range(3).map((part) => entries.map((entry) => entry[part]));
  return { size, rows, columns, values };
}

function unsortedCsr() {
  const copy = structuredClone(grid.matrix);
  for (const row of range(size)) {
    for (const array of [copy.columnIndices, copy.values]) {
      array.subarray(copy.rowPointers[row], copy.rowPointers[row + 1]).reverse();
    }
  }
  return copy;
}

function countingOperator(onProduct = (_count: number) => {}) {
  const operator = {
    size,
    products: 0,
    apply(x: Float64Array, y: Float64Array) {
      onProduct(++operator.products);
      multiplyCsr(grid.matrix, x, y);
    },
  };
  return operator;
}

describe("inputs", () => {
  const { rowPointers, columnIndices, values } = grid.matrix;
  test.each([
    ["CSR in typed arrays", () => structuredClone(grid.matrix)],
    [
      "CSR in plain arrays",
      () => ({ size, rowPointers: [...rowPointers], columnIndices: [...columnIndices], values: [...values] }),
    ],
    ["CSR with unsorted rows", unsortedCsr],
    ["triplets", triplets],
  ])("%s is solved and left as it was", async (_, make) => {
    const input = make();
    expectEigenpairs(await solve(input, interval, { threads: 1 }), grid, interval);
    expect(input).toEqual(make());
  });

  test("an ml-matrix Matrix is solved and left as it was", async () => {
    const cycle = normalisedCycle(300);
    const input = new Matrix(toRows(cycle.matrix));
    expectEigenpairs(await solve(input, [0, 0.01], { method: "lanczos", threads: 1 }), cycle, [0, 0.01]);
    expect(input.to2DArray()).toEqual(toRows(cycle.matrix));
  });

  test.each(METHODS.filter((method) => method !== "shift-invert"))(
    "%s solves with an operator, and counts its products",
    async (method) => {
      const operator = countingOperator();
      const result = await solve(operator, interval, { method, threads: 1 });
      expectEigenpairs(result, grid, interval);
      // The probe for symmetry is not counted.
      expect(operator.products - result.matvecs).toBeGreaterThanOrEqual(0);
      expect(operator.products - result.matvecs).toBeLessThanOrEqual(3);
    },
  );

  test("a small operator is solved", async () => {
    const cycle = normalisedCycle(20);
    const operator = { size: 20, apply: (x, y) => multiplyCsr(cycle.matrix, x, y) };
    expectEigenpairs(await solve(operator, [1.5, 2.1]), cycle, [1.5, 2.1]);
  });

  test("an unsymmetric operator is refused", async () => {
    const rotate = { size, apply: (x, y) => y.set([...x.subarray(1), x[0]]) };
    await expect(solve(rotate, interval)).rejects.toThrow(/not symmetric/);
  });

  test("an operator's own error reaches the caller", async () => {
    const fault = new Error("The device is gone.");
    const operator = countingOperator((count) => {
      if (count === 200) throw fault;
    });
    await expect(solve(operator, interval)).rejects.toBe(fault);
  });

  test("a start block and the options are left as they were", async () => {
    const make = () => ({
      method: "cj",
      bounds: [0, 8] as const,
      startBlock: range(8).map((j) => Float64Array.from(range(size), (i) => Math.sin((i + 1) ** 2 * (j + 1)))),
    });
    const options = make();
    await iterateAndCheck(grid, Object.freeze([...interval]) as Interval, options);
    expect(options).toEqual(make());
  });

  test.each<[string, unknown, object]>([
    ["reversed ends", [2, 1], {}],
    ["an end that is NaN", [Number.NaN, 1], {}],
    ["one end", [1], {}],
    ["no interval", undefined, {}],
    ["an unknown method", interval, { method: "lanzcos" }],
    ["a tolerance that is NaN", interval, { tolerance: Number.NaN }],
    ["a tolerance of 1", interval, { tolerance: 1 }],
    ["no threads", interval, { threads: 0 }],
    ["half a slice", interval, { slices: 0.5 }],
    ["an empty block", interval, { blockSize: 0 }],
    ["reversed bounds", interval, { bounds: [8, 0] }],
    ["an odd number of nodes", interval, { method: "contour", nodes: 7 }],
    ["a start block of zeros", interval, { method: "cj", startBlock: range(8).map(() => new Float64Array(size)) }],
    ["an option of another method", interval, { method: "lanczos", nodes: 16 }],
    ["a start block of the wrong length", interval, { method: "cj", startBlock: [[1, 2, 3]] }],
  ])("%s is refused", async (_, ends, options) => {
    await expect(solve(grid.matrix, ends as Interval, options)).rejects.toThrow(InputError);
  });
});

describe.each(METHODS)("%s", (method) => {
  test.each([1, 2])("gives the same output for the same seed on %i threads", async (threads) => {
    const first = await iterateAndCheck(grid, interval, { method, threads, seed: 7 });
    expect(await solve(grid.matrix, interval, { method, threads, seed: 7 })).toStrictEqual(first);
  });

  test("starts elsewhere for another seed", async () => {
    const [one, other] = [
      await solveAndCheck(grid, interval, { method }),
      await solveAndCheck(grid, interval, { method, seed: 2 }),
    ];
    expect(other.residuals).not.toEqual(one.residuals);
  });

  test("gives two solves at once the results that each has alone", async () => {
    const cycle = normalisedCycle(500);
    const solves = [() => solveAndCheck(grid, interval, { method }), () => solveAndCheck(cycle, [0, 0.01], { method })];
    const alone = [await solves[0](), await solves[1]()];
    expect(await Promise.all(solves.map((start) => start()))).toStrictEqual(alone);
  });

  test("runs on the portable back end", async () => {
    const result = await solveAndCheck(generated("laplacian2d:20x19"), [0, 0.4], { method, backend: "portable" });
    expect(result.backend).toBe("portable");
    if (method !== "auto") expect(result.method).toBe(method);
  });

  test("stops for an abort from a timer, which needs the event loop to turn", async () => {
    const [controller, reason] = [new AbortController(), new Error("Enough.")];
    const onProgress = ({ stage }: Progress) => stage === "solve" && setTimeout(() => controller.abort(reason));
    const options = { method, threads: 1, signal: controller.signal, onProgress };
    await expect(solve(generated("laplacian3d:24").matrix, [2, 2.2], options)).rejects.toBe(reason);
    await solveAndCheck(grid, interval, { method });
  });
});

test("a signal that is already aborted stops even a tiny solve", async () => {
  const reason = new Error("Too late.");
  await expect(solve(normalisedCycle(20).matrix, [0, 1], { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
});

test("progress names the stages, and its products never fall", async () => {
  const reports: Progress[] = [];
  const result = await iterateAndCheck(grid, interval, { onProgress: (progress) => reports.push(progress) });
  expect(reports.map(({ stage }) => stage)).toEqual(expect.arrayContaining(["solve", "check"]));
  const products = [...reports, result].map(({ matvecs }) => matvecs);
  expect(products).toEqual(products.toSorted((a, b) => a - b));
});

test("the completeness check can be left out", async () => {
  expect((await iterateAndCheck(grid, interval, { verify: false })).work.checkMatvecs).toBe(0);
});

test("a result is plain data that outlives later solves", async () => {
  const result = await solveAndCheck(grid, interval);
  const copy = structuredClone(result);
  await solveAndCheck(grid, [2, 2.2]);
  expect(result).toEqual(copy);
});
