import { describe, expect, test } from "vitest";
import { type SvdOptions, svd } from "../../index.ts";
import { gramOf, gramProducts, leastCountAbove, transposeOf } from "../../kernels/scalar/index.ts";
import { isSortedSymmetric } from "../../kernels/symmetry.ts";
import { gram } from "../../solvers/reductions/gram.ts";
import { solvePencil } from "../../solvers/solve-pencil.ts";
import { svdBy } from "../../solvers/svd.ts";
import { METHODS } from "../support/expect-eigenpairs.ts";
import { runSingularTrial } from "../support/hard-reductions.ts";
import { tripletFault, valueFault } from "../support/judge.ts";
import { withSingularValues } from "../support/known-reductions.ts";
import { evenly, range, repeat } from "../support/known-spectra.ts";

const sparse = (values, shape = [300, 250]) => withSingularValues(values, shape, 1);
const TALL = sparse(evenly(250, 0.004, 1));
const [GRAM, AUGMENTED] = [250, 550];

/** Checks the triplets, and tells the eigenproblems that were solved by their orders. */
async function solved({ matrix, spectrum }, selection, options: SvdOptions = {}, spoil = (found) => found) {
  const [orders, products] = [[], []];
  const solveReal = async (problem) => {
    const found = await solvePencil(problem);
    products.push(found.matvecs);
    return orders.push(problem.pencil.stiffness.size) === 1 ? spoil(found) : found;
  };
  const result = await svdBy(solveReal, matrix, selection, { threads: 1, ...options }, gram);
  expect(result.status, result.message).toBe("converged");
  const [asEigenvalues, allowance] = [{ ...result, eigenvalues: result.singularValues }, 2e-15 * spectrum.at(-1)];
  expect(valueFault(asEigenvalues, spectrum, selection, allowance) ?? tripletFault(result, matrix)).toBeUndefined();
  return { orders, products, result };
}

describe("large singular values come from AᵀA", () => {
  test.each(METHODS)("by %s", async (method) => {
    for (const selection of [{ highest: 5 }, [0.26, 0.33], [0.9, Number.POSITIVE_INFINITY]])
      expect((await solved(TALL, selection, { method })).orders).toEqual([GRAM]);
  });

  test("in svd itself", async () => {
    const [{ result }, options] = [await solved(TALL, { highest: 5 }), { threads: 1 }];
    expect(await svd(TALL.matrix, { highest: 5 }, options)).toEqual(result);
  });

  test.each([1e-90, 1, 1e90])("of a wide matrix of norm %d, with the ends of the interval", async (scale) => {
    const wide = sparse(evenly(250, 0.004 * scale, scale), [250, 300]);
    for (const first of [70, 150, 240]) {
      const { orders, result } = await solved(wide, [wide.spectrum[first], wide.spectrum[first + 9]]);
      expect([orders, result.singularValues.length]).toEqual([[GRAM], 10]);
    }
  });

  test("with all copies, or a warning", async () => {
    const repeated = sparse([...evenly(220, 0, 0.7), ...repeat(30, 1)]);
    expect((await solved(repeated, [0.8, 1])).result.singularValues).toHaveLength(30);
    const { orders, result } = await solved(repeated, { highest: 4 });
    expect([orders, result.warnings]).toEqual([[GRAM], [expect.stringMatching(/repeated/)]]);
  });

  test("where there are none", async () => {
    expect((await solved(TALL, [2, 3])).orders).toEqual([GRAM]);
    expect(await svd([[0], [0]], [0.5, 1])).toMatchObject({ status: "converged", singularValues: [] });
  });
});

describe("the augmented matrix takes over", () => {
  test.each([
    ["for an interval that reaches small values", TALL, [0.2, 0.3], {}],
    ["for the nearest values", TALL, { nearest: 0.8, count: 3 }, {}],
    ["where the highest values reach small ones", sparse([...evenly(247, 0, 1e-6), 1, 2, 3]), { highest: 4 }, {}],
    ["where AᵀA would be too full", withSingularValues(evenly(250, 0.1, 1), [300, 250], 3), { highest: 3 }, {}],
    ["for a tolerance near rounding", TALL, { highest: 3 }, { tolerance: 2e-13 }],
    ["for a point", TALL, repeat(2, TALL.spectrum[200]), {}],
    ["for a given degree", TALL, { highest: 3 }, { method: "lanczos", degree: 6 }],
    ["for a limit on iterations", TALL, { highest: 3 }, { maxIterations: 50 }],
  ])("%s", async (_, known, selection, options) => {
    expect((await solved(known, selection, options)).orders).toEqual([AUGMENTED]);
  });

  const bent = (vector) => vector.map((x, i) => x + 1e-9 * Math.sin(i));
  test.each([
    ["fails", (found) => ({ ...found, status: "not-converged" })],
    ["misses the tolerance", (found) => ({ ...found, eigenvectors: found.eigenvectors.map(bent) })],
  ])("when AᵀA %s, and both solves count as one", async (_, spoil) => {
    const [seen, warnings] = [[], []];
    const callbacks = { onProgress: ({ matvecs }) => seen.push(matvecs), onWarning: (text) => warnings.push(text) };
    const doubled = sparse([...evenly(248, 0, 0.9), 1, 1]);
    const { orders, products, result } = await solved(
      doubled,
      { highest: 1 },
      { method: "lanczos", ...callbacks },
      spoil,
    );
    expect(warnings).toEqual([expect.stringMatching(/repeated/)]);
    expect(seen).toEqual(seen.toSorted((a, b) => a - b));
    expect(seen.at(-1)).toBeGreaterThan(products[1]);
    expect(orders).toEqual([GRAM, AUGMENTED]);
    expect(result.matvecs).toBeGreaterThanOrEqual(products[0] + products[1]);
  });
});

test.each([1e-140, 1e140])("the norm %d is refused", async (norm) => {
  await expect(svd([[norm]], { highest: 1 })).rejects.toThrow(/norm from 1e-100 to 1e100/);
});

test("more values than the matrix has are refused", async () => {
  await expect(
    svd(
      [
        [1, 0],
        [0, 1],
      ],
      { highest: 3 },
    ),
  ).rejects.toThrow(/only 2 singular values/);
});

test("AᵀA is symmetric to the bit, and the count of large values is never too high", () => {
  const { matrix, spectrum } = withSingularValues(evenly(250, 0.004, 1), [300, 250]);
  const rows = { ...matrix, size: 300 };
  const gram = gramOf(rows, transposeOf(rows, 250), 1, gramProducts(rows));
  expect(isSortedSymmetric(gram, 1, 1)).toBe(true);
  for (const sigma of [0.1, 0.25, 0.5, 0.7]) {
    const count = leastCountAbove(gram, sigma ** 2, 250);
    expect(count).toBeGreaterThan(0);
    expect(count).toBeLessThanOrEqual(spectrum.filter((value) => value > sigma).length);
  }
  const ones = { size: 2, rowPointers: Int32Array.of(0, 2, 4), columnIndices: Int32Array.of(0, 1, 0, 1) };
  expect(leastCountAbove({ ...ones, values: Float64Array.of(1, 1, 1, 1) }, 0.5, 2)).toBe(1);
});

test("a long column does not round its value out of an interval", async () => {
  const [length, sigma] = [250_000, 0.1 * 500];
  const column = {
    shape: [length, 1],
    rowPointers: Int32Array.from(range(length + 1)),
    columnIndices: new Int32Array(length),
    values: new Float64Array(length).fill(0.1),
  };
  expect((await svd(column, [sigma, 2 * sigma])).singularValues).toEqual([expect.closeTo(sigma, 11)]);
  expect((await svd(column, [sigma / 2, sigma])).singularValues).toHaveLength(1);
  expect((await svd(column, [sigma, sigma])).singularValues).toHaveLength(1);
});

test.each(range(12))("hard case %d", async (seed) => {
  const { outcome, description, detail } = await runSingularTrial(seed + 1, 1);
  expect(["right", "declined"], `${description}: ${detail}`).toContain(outcome);
});
