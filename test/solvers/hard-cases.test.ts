/** Kinds of fault that users report of other eigensolvers, each small and at a size that reaches the iteration. */
import { describe, expect, test } from "vitest";
import { InputError, type Interval, type SolveOptions, solve } from "../../index.ts";
import { expectEigenpairs, iterateAndCheck, METHODS, solveAndCheck } from "../support/expect-eigenpairs.ts";
import {
  beam,
  blockDiagonal,
  diagonal,
  evenly,
  generated,
  type Known,
  normalisedCycle,
  pathLaplacian,
  range,
  rankOne,
  repeat,
  scaled,
  withSpectrum,
} from "../support/known-spectra.ts";

const grid = generated("laplacian2d:26x25");
const gapped = withSpectrum([...evenly(300, -3, -1), ...evenly(300, 1, 3)]);

describe.each(METHODS)("%s", (method) => {
  const solves = (known: Known, interval: Interval, options?: SolveOptions) =>
    solveAndCheck(known, interval, { method, ...options });
  const iterates = (known: Known, interval: Interval, options?: SolveOptions) =>
    iterateAndCheck(known, interval, { method, ...options });

  test("a cycle's double eigenvalues are found twice", async () => {
    const small = await solves(normalisedCycle(20), [1.5, 2.1]);
    expect([small.eigenvalues.length, small.method]).toEqual([7, method === "shift-invert" ? method : "dense"]);
    await iterates(normalisedCycle(1200), [1.99, 2.1]);
  });

  test("40 identical blocks give 40 copies with a block size of 8", async () => {
    const copies = (size: number) => blockDiagonal(repeat(40, pathLaplacian(size)));
    expect((await solves(copies(3), [0.5, 1.5], { blockSize: 8 })).eigenvalues).toHaveLength(40);
    expect((await iterates(copies(30), [0.95, 1.05], { blockSize: 8 })).eigenvalues).toHaveLength(40);
  });

  test("six disjoint paths have six zeros at a = 0", async () => {
    const paths = (shortest: number) => blockDiagonal(range(6).map((k) => pathLaplacian(shortest + k)));
    expect((await solves(paths(4), [0, 0.05])).eigenvalues).toHaveLength(6);
    expect((await iterates(paths(200), [0, 1e-4])).eigenvalues).toHaveLength(6);
    await iterates(paths(200), [0, 0.01]);
  });

  test.each([
    ["the zero matrix", 0],
    ["3·I", 3],
  ])("%s has one eigenvalue, n times", async (_, value) => {
    for (const size of [50, 300]) {
      const multiple = diagonal(repeat(size, value));
      expect((await solves(multiple, [value - 1, value + 1])).eigenvalues).toHaveLength(size);
      expect((await solves(multiple, [value, value])).eigenvalues).toHaveLength(size);
      expect((await solves(multiple, [value + 1e-9, value + 1])).eigenvalues).toEqual([]);
    }
    expect((await solves(diagonal(repeat(20_000, value)), [value + 1, value + 2])).eigenvalues).toEqual([]);
  });

  test("a rank-one matrix", async () => {
    await solves(rankOne(30), [1, 6]);
    await solves(rankOne(100), [-1, 1]);
    const padded = blockDiagonal([rankOne(100), diagonal(repeat(1100, 0))]);
    expect((await iterates(padded, [1, 6])).eigenvalues).toHaveLength(1);
    expect((await solves(padded, [1, 4])).eigenvalues).toEqual([]);
  });

  test.each([1, 2, 6, 64, 65])("order %i", async (size) => {
    const known = withSpectrum(range(size).map((k) => k + 1));
    expect((await solves(known, [0, size + 1])).eigenvalues).toHaveLength(size);
    expect((await solves(known, [1, 1.5])).eigenvalues).toHaveLength(1);
    expect((await solves(known, [1.25, 1.75])).eigenvalues).toEqual([]);
  });

  test.each<[string, Interval]>([
    ["in a gap", [-0.5, 0.5]],
    ["that nearly fills a gap", [-0.999, 0.999]],
    ["above the spectrum", [4, 5]],
    ["just above the spectrum", [3 + 1e-9, 5]],
    ["below the spectrum", [Number.NEGATIVE_INFINITY, -3.5]],
    ["far away", [1e300, 1e301]],
  ])("an interval %s is an empty success", async (_, interval) => {
    const result = await solves(gapped, interval);
    expect(result.eigenvalues).toEqual([]);
    expect(result.method).not.toBe("dense");
  });

  test("an empty interval takes fewer products than one with eigenvalues", async () => {
    const cost = async (interval: Interval) => {
      const { matvecs, work } = await solves(gapped, interval);
      return matvecs + (work.solves ?? 0);
    };
    const full = await cost([1.9, 2.1]);
    expect(await cost([-0.5, 0.5])).toBeLessThan(full / 2);
    expect(await cost([4, 5])).toBeLessThan(full / 4);
  });

  test("an interval that covers the whole spectrum", async () => {
    expect((await solves(normalisedCycle(20), [-1, 3])).eigenvalues).toHaveLength(20);
    const everything: Interval = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
    expect((await solves(generated("laplacian2d:18x17"), everything)).eigenvalues).toHaveLength(306);
  });

  test("an infinite end is clipped", async () => {
    await iterates(grid, [Number.NEGATIVE_INFINITY, 0.3]);
    await iterates(grid, [7.7, Number.POSITIVE_INFINITY]);
  });

  test.each([1e-12, 1e12])("a scale of %d changes neither count nor relative accuracy", async (factor) => {
    await solves(scaled(normalisedCycle(20), factor), [1.5 * factor, 2.1 * factor]);
    await iterates(scaled(grid, factor), [factor, 1.3 * factor]);
  });

  test("a subspace of 40 grows to hold 200 eigenvalues", async () => {
    const known = withSpectrum([...evenly(500, -2, -0.8), ...evenly(200, -0.4, 0.4), ...evenly(500, 0.8, 2)]);
    expect((await iterates(known, [-0.5, 0.5], { subspace: 40 })).eigenvalues).toHaveLength(200);
  });

  test("a subspace that may not grow is not reported as a success", async () => {
    const options = { method, subspace: 40, adaptive: false, maxIterations: 3, threads: 1 };
    const result = await solve(grid.matrix, [1, 2.5], options);
    if (result.status === "converged") expectEigenpairs(result, grid, [1, 2.5]);
    else expect(result.message).toMatch(/subspace|iterations/i);
  });

  test.each([1e-300, 9e-16])("a tolerance of %d is refused", async (tolerance) => {
    for (const { matrix } of [normalisedCycle(20), grid]) {
      await expect(solve(matrix, [1, 1.3], { method, tolerance })).rejects.toThrow(InputError);
    }
  });

  test("the tightest tolerance is met, or the best pairs come with the news that it is not", async () => {
    const result = await solve(grid.matrix, [1, 1.3], { method, tolerance: 1e-15, threads: 1 });
    if (result.status === "converged") return expectEigenpairs(result, grid, [1, 1.3], 1e-15);
    expect(result).toMatchObject({ status: "not-converged", message: expect.stringMatching(/tol/i) });
    expectEigenpairs({ ...result, status: "converged" }, grid, [1, 1.3], 1e-12);
  });

  test.each([1e-2, 1e-4, 1e-8])("a tolerance of %d loses and adds nothing", async (tolerance) => {
    await iterates(grid, [1, 1.3], { tolerance });
  });

  test("a small stiffness matrix of norm 1e10 is solved at its low end", async () => {
    const stiff = beam(60, 1e10);
    const lowest = stiff.spectrum[0];
    expect((await solves(stiff, [lowest - 0.5, lowest + 0.5])).eigenvalues).toHaveLength(1);
    expect((await solves(stiff, [lowest + 1, lowest + 2], { tolerance: 1e-6 })).eigenvalues).toEqual([]);
  });

  test.skipIf(method === "shift-invert")(
    "by products, a large one is refused early, with its degree and time",
    async () => {
      const options = { method, maxSeconds: 0.2, threads: 1, productsOnly: true };
      const result = await solve(beam(20_000, 1e10).matrix, [0, 1], options);
      expect(result).toMatchObject({ status: "incomplete", eigenvalues: [] });
      expect(result.message).toMatch(/degree|steps/);
      expect(result.message).toMatch(/\d ?(s|seconds|min|minutes|h|hours|days)\b/);
      expect(result.message).toMatch(/max-?seconds/i);
    },
  );

  test("a residual that is small beside ‖A‖ admits no value that is not an eigenvalue", async () => {
    // Any mixture of the vectors for −2 and 3 has a relative residual below 3e-10, and many have their value in [0, 1].
    const known = withSpectrum([-2, -2, 0.5, 3, 3, ...evenly(1200, 1e9, 1e10)]);
    const result = await solve(known.matrix, [0, 1], { method, tolerance: 1e-8, maxSeconds: 5, threads: 1 });
    if (result.status === "converged") expect(result.eigenvalues).toEqual([expect.closeTo(0.5, 3)]);
    else expect(result).toMatchObject({ message: expect.stringMatching(/degree|steps/), eigenvalues: [] });
  });

  test.each<[string, Interval]>([
    ["at the top", [0, 7]],
    ["at both ends", [0.9, 4]],
    ["by a hair", [grid.spectrum[0] + 1e-4, 8 - grid.spectrum[0] - 1e-4]],
    ["and leave out the interval", [3, 8]],
  ])("bounds that are too tight %s are mended", async (_, bounds) => {
    await iterates(grid, [1, 1.3], { bounds });
  });

  test("bounds that hide one far eigenvalue do not hide it from the solve", async () => {
    const known = withSpectrum([...evenly(1200, 0, 1), 1.5]);
    expect((await iterates(known, [1.2, 2], { bounds: [0, 1] })).eigenvalues).toHaveLength(1);
  });

  test("a point interval holds the eigenvalue that it is, and no other", async () => {
    const known = withSpectrum([...evenly(600, -3, -0.1), 0.25, 0.25, 0.25, ...evenly(600, 0.6, 3)]);
    expect((await iterates(known, [0.25, 0.25])).eigenvalues).toHaveLength(3);
    expect((await solves(known, [0.25 + 1e-10, 0.25 + 1e-10])).eigenvalues).toEqual([]);
    expect((await iterates(grid, [grid.spectrum[100], grid.spectrum[100]])).eigenvalues).toHaveLength(1);
  });

  test.each([
    ["inside", 0.02, 60],
    ["on the lower end", 0, 60],
    ["on the upper end", 0.04, 60],
    ["just outside", 0.04 + 1e-10, 0],
    ["a little outside", -1e-4, 0],
  ])("60 copies of an eigenvalue %s, with a block size of 8", async (_, value, copies) => {
    const known = withSpectrum([...evenly(700, -1, 1), ...repeat(60, value)]);
    expect((await iterates(known, [0, 0.04], { blockSize: 8 })).eigenvalues).toHaveLength(14 + copies);
  });
});

test("a solve that cannot fit in memory is refused", async () => {
  const { matrix } = generated("laplacian2d:1000");
  const everything = solve(matrix, [-1, 9], { maxSeconds: Number.POSITIVE_INFINITY });
  await expect(everything).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(/memory/) });
});
