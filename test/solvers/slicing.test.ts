import { describe, expect, test } from "vitest";
import { solve } from "../../index.ts";
import { orthogonalityLoss } from "../../scripts/bench/harness/oracle.ts";
import { expectEigenpairs, iterateAndCheck, METHODS, solveAndCheck } from "../support/expect-eigenpairs.ts";
import { evenly, generated, hypercube, range, repeat, withSpectrum } from "../support/known-spectra.ts";

const grid = generated("laplacian2d:26");

describe.each(METHODS)("%s", (method) => {
  test.each([2, 5])("%i slices give the pairs of one, orthogonal across the cuts", async (slices) => {
    expect((await iterateAndCheck(grid, [1, 1.8], { method, slices })).slices).toBe(slices);
  });

  // Each of these holds more than half of the interval's eigenvalues, so a cut into equal counts falls in it.
  test.each([
    ["a repeated eigenvalue", repeat(50, 0)],
    ["a cluster as tight as rounding", evenly(50, -1e-14, 1e-14)],
    ["a cluster as tight as the tolerance", evenly(50, -5e-11, 5e-11)],
    ["a wider cluster", evenly(50, -1e-6, 1e-6)],
  ])("%s on a cut is neither lost nor doubled", async (_, middle) => {
    const known = withSpectrum([...evenly(700, -2, 2), ...middle]);
    const result = await iterateAndCheck(known, [-0.1, 0.1], { method, slices: 2 });
    expect(result.eigenvalues).toHaveLength(34 + 50);
  });

  test("a spectrum of repeats alone can be cut anywhere", async () => {
    const known = withSpectrum(range(60).flatMap((k) => repeat(10, k)));
    expect((await iterateAndCheck(known, [5, 14], { method, slices: 4 })).eigenvalues).toHaveLength(100);
  });

  test("more slices than eigenvalues", async () => {
    expect((await solveAndCheck(hypercube(10), [7, 11], { method, slices: 16 })).eigenvalues).toHaveLength(11);
    expect((await solveAndCheck(hypercube(10), [8, 8], { method, slices: 3 })).eigenvalues).toHaveLength(10);
    expect((await solveAndCheck(hypercube(10), [6.5, 7.5], { method, slices: 3 })).eigenvalues).toEqual([]);
  });
});

test("slices at a loose tolerance lose and double nothing", async () => {
  await iterateAndCheck(grid, [1, 1.8], { slices: 4, tolerance: 1e-4 });
});

test("errors that add up from shift to shift stay away from the cuts", async () => {
  const plate = generated("laplacian2d:90x71");
  for (const seed of range(8)) {
    const result = await iterateAndCheck(plate, [1, 2.5], { method: "shift-invert", slices: 5, seed });
    expect(orthogonalityLoss(result.eigenvectors), `seed ${seed}`).toBeLessThan(2e-11);
  }
});

test("slices cover the whole spectrum", async () => {
  const everything = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY] as const;
  const result = await solveAndCheck(generated("laplacian2d:24"), everything, { method: "lanczos", slices: 12 });
  expect(result.eigenvalues).toHaveLength(576);
});

test("2,000 eigenvalues of a 3D Laplacian are sliced unasked, and match the closed form", async () => {
  const cube = generated("laplacian3d:30");
  const interval = [0, 2.4] as const;
  const result = await solve(cube.matrix, interval);
  expectEigenpairs(result, cube, interval);
  expect(result.eigenvalues.length).toBeGreaterThanOrEqual(1900);
  expect(result.slices).toBeGreaterThan(1);
}, 600_000);
