/** Spectra and settings far from those that the methods were tuned on. */
import { describe, expect, test } from "vitest";
import { InputError, type Interval, type SolveOptions, solve } from "../../index.ts";
import { expectEigenpairs, METHODS, solveAndCheck } from "../support/expect-eigenpairs.ts";
import {
  blockDiagonal,
  diagonal,
  evenly,
  generated,
  hypercube,
  type Known,
  pathLaplacian,
  range,
  repeat,
  scaled,
  shifted,
  starLaplacian,
  withSpectrum,
} from "../support/known-spectra.ts";

const grid = generated("laplacian2d:26x25");
const background = evenly(600, -1, 1);
const unit = (index: number) => range(600).map((i) => Number(i === index));

const CASES: [string, () => Known, Interval, SolveOptions?][] = [
  ["a scale of 1e-90", () => scaled(grid, 1e-90), [1e-90, 1.2e-90]],
  ["a scale of 1e90", () => scaled(grid, 1e90), [1e90, 1.2e90]],
  ["a negative definite matrix", () => scaled(grid, -1), [-1.2, -1]],
  ["a spectrum far from zero", () => shifted(grid, 1e6), [1e6 + 1, 1e6 + 1.2]],
  ["a spectrum that rounding nearly hides", () => shifted(grid, 1e10), [1e10 + 1, 1e10 + 1.2]],
  ["a dense row, and the one large eigenvalue", () => starLaplacian(1500), [2, 2000]],
  ["a dense row, and a zero beside 1,498 ones", () => starLaplacian(1500), [0, 0.5]],
  ["a dense row, whose sum rounds, and its eigenvalue as an end", () => starLaplacian(20_000), [20_000, 20_000]],
  ["the zero matrix, and an end next to zero", () => diagonal(repeat(100, 0)), [1e-20, 1]],
  ["eleven distinct eigenvalues, with two as the ends", () => hypercube(10), [6, 8]],
  ["the space between two large multiplicities", () => hypercube(11), [-0.99, 0.99]],
  ["two distinct eigenvalues", () => withSpectrum([...repeat(600, 1), ...repeat(20, 2)]), [1.5, 2]],
  ["mostly empty rows", () => blockDiagonal([diagonal(repeat(600, 0)), pathLaplacian(60)]), [0.01, 1]],
  ["one far eigenvalue", () => withSpectrum([...background, 100]), [0, 0.05]],
  ["one eigenvalue just past a band", () => withSpectrum([...background, 1.0001]), [1.00005, 2]],
  ["one eigenvalue in a wide gap", () => withSpectrum([...background, 5, ...evenly(50, 9, 10)]), [1.001, 8.999]],
  ["a graded spectrum", () => withSpectrum(evenly(600, -12, 0).map((power) => 10 ** power)), [0.01, 0.03]],
  ["a crowd just outside", () => withSpectrum([...background, ...evenly(120, 0.0501, 0.051)]), [0, 0.05]],
  ["a cluster across an end", () => withSpectrum([...background, ...evenly(60, -3e-9, 3e-9)]), [0, 0.05]],
  ["a narrow interval in a dense spectrum", () => withSpectrum([...background, 1e-7]), [0, 2e-7]],
  ["an interval symmetric about a symmetric spectrum", () => shifted(grid, -4), [-0.05, 0.05]],
  ["a block of one", () => generated("laplacian2d:26"), [1, 1.2], { blockSize: 1 }],
  ["a block wider than the matrix", () => generated("laplacian2d:12"), [1, 1.5], { blockSize: 500 }],
  ["bounds far too wide", () => grid, [1, 1.2], { bounds: [-100, 100] }],
  ["a start block of equal columns", () => grid, [1, 1.2], { startBlock: repeat(4, repeat(650, 1)) }],
  [
    "a start block of eigenvectors, which hides all others",
    () => diagonal(background),
    [0, 0.05],
    { startBlock: [0, 305, 306, 599].map(unit) },
  ],
];

test.each([1e-200, 1e200])("a scale of %d, whose squares are out of range, is refused", async (factor) => {
  await expect(solve(scaled(grid, factor).matrix, [factor, 2 * factor])).rejects.toThrow(InputError);
});

const POOR_SETTINGS = {
  auto: [],
  "shift-invert": [{ blockSize: 1 }],
  lanczos: [{ degree: 2 }],
  cj: [{ degree: 2 }, { moments: 1 }, { basis: "monomial", moments: 16 }],
  contour: [{ nodes: 2 }, { moments: 1 }],
};

describe.each(METHODS)("%s", (method) => {
  test.each(CASES.map(([name, ...rest]) => [name, rest] as const))("%s", async (_, [make, interval, options]) => {
    await solveAndCheck(make(), interval, { method, ...options });
  });

  test.each<SolveOptions>([{ maxIterations: 1 }, { subspace: 1 }, ...POOR_SETTINGS[method]])(
    "a setting as poor as %j gives the right answer, or says that it has not",
    async (setting) => {
      const result = await solve(grid.matrix, [1, 1.2], { method, threads: 1, ...setting });
      if (result.status === "converged") expectEigenpairs(result, grid, [1, 1.2]);
      else expect(result.message).toMatch(/\w/);
    },
  );
});

test("sizes that are fixed and too small for a multiplicity are not reported as a success", async () => {
  const known = withSpectrum([...background, ...repeat(40, 0.3)]);
  const options = { method: "cj", adaptive: false, blockSize: 8, moments: 8, threads: 1 };
  const { status, message } = await solve(known.matrix, [0.29, 0.31], options);
  expect(status).not.toBe("converged");
  expect(message).toMatch(/block|subspace/i);
});

test.each(METHODS)(
  "%s grows a block that a multiplicity fills, also without the completeness check",
  async (method) => {
    const known = withSpectrum([...background, ...repeat(40, 0.3)]);
    await solveAndCheck(known, [0.29, 0.31], { method, blockSize: 8, verify: false });
  },
);
