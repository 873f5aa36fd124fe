import { describe, expect, test } from "vitest";
import { generateMatrix } from "../../datasets/generated/index.ts";
import { InputError, solve } from "../../index.ts";
import { multiplyCsr } from "../../matrix/csr.ts";
import { METHODS } from "../support/expect-eigenpairs.ts";
import { faultOf, solveAndJudge } from "../support/judge.ts";
import { evenly, generated, repeat, shifted, withSpectrum } from "../support/known-spectra.ts";

const ROUNDING = 1e-14;
const grid = shifted(generated("laplacian2d:23x21"), -3);
const SELECTIONS = [{ lowest: 7 }, { highest: 12 }, { nearest: 0.3, count: 9 }, { nearest: -1e9, count: 2 }];

describe.each(METHODS)("%s", (method) => {
  test.each(SELECTIONS)("finds %j, in algebraic order", async (selection) => {
    const result = await solveAndJudge(grid, selection, { method }, ROUNDING);
    expect(result).toMatchObject({ warnings: [], completeness: "passed", ...(method !== "auto" && { method }) });
  });

  test("returns exactly k, and warns only if that cuts through a repeated value", async () => {
    const known = withSpectrum([-1, ...repeat(20, -0.5), ...evenly(400, 0, 1)]);
    const [cut, whole] = [
      await solveAndJudge(known, { lowest: 6 }, { method }, ROUNDING),
      await solveAndJudge(known, { lowest: 21 }, { method }, ROUNDING),
    ];
    expect([cut.warnings, whole.warnings]).toEqual([[expect.stringMatching(/cuts through a repeated value/)], []]);
  });
});

test.each(["lanczos", "shift-invert"])("%s finds a selection in slices", async (method) => {
  expect((await solveAndJudge(grid, { nearest: 0.3, count: 60 }, { method, slices: 3 }, ROUNDING)).slices).toBe(3);
});

test.each(SELECTIONS)("a matrix-free operator gives %j", async (selection) => {
  const operator = { size: grid.matrix.size, apply: (x, y) => multiplyCsr(grid.matrix, x, y) };
  const result = await solve(operator, selection, { threads: 1 });
  expect([result.status, faultOf(result, grid, selection, ROUNDING)]).toEqual(["converged", undefined]);
});

test("productsOnly factorises nothing", async () => {
  const large = generated("laplacian2d:60x50");
  expect(await solveAndJudge(large, { lowest: 5 }, {}, ROUNDING)).toMatchObject({ checkedBy: "inertia" });
  const { work, checkedBy } = await solveAndJudge(large, { lowest: 5 }, { productsOnly: true }, ROUNDING);
  expect([work.factorisations, checkedBy]).toEqual([undefined, "probes"]);
  await expect(solve(large.matrix, { lowest: 5 }, { productsOnly: true, method: "shift-invert" })).rejects.toThrow(
    /productsOnly/,
  );
});

test.each([
  [{ lowest: 0 }, /at least 1/],
  [{ highest: 1.5 }, /whole number/],
  [{ lowest: 484 }, /only 483 eigenvalues/],
  [{ lowest: 1, highest: 1 }, /selection must be/],
  [{ nearest: 1 }, /selection must be/],
  [{ nearest: Number.NaN, count: 1 }, /finite/],
])("%j is refused", async (selection, message) => {
  const failure = await solve(grid.matrix, selection).catch((error) => error);
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(message);
});

test("a filter method converges few pairs beyond the lowest that are asked for", async () => {
  const { status, history } = await solve(generateMatrix("anderson3d:24"), { lowest: 50 }, { method: "lanczos" });
  expect(status).toBe("converged");
  expect(history.at(-1)?.converged).toBeLessThan(90);
});

// Single precision resolves the density of the first at low degrees only, and that of the second not at all.
test.each([2e4, 1e7])("a filter method finds the nearest values in a spectrum shifted by %d", async (shift) => {
  const membrane = shifted(generated("laplacian2d:50x41"), shift);
  const [selection, options] = [
    { nearest: shift + 3.1, count: 6 },
    { method: "lanczos", tolerance: 1e-13 },
  ];
  expect((await solveAndJudge(membrane, selection, options, ROUNDING)).completeness).toBe("passed");
});
