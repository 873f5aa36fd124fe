import { expect, test } from "vitest";
import { solve } from "../../index.ts";
import { closeTo } from "../cli/run.ts";
import { type Entry, range, repeat, symmetric } from "../support/known-spectra.ts";

/** 300 triangles with a loop each, and 50 isolated vertices. */
const triangles = symmetric(
  950,
  range(300).flatMap((k) =>
    [
      [0, 0],
      [1, 0],
      [2, 0],
      [2, 1],
    ].map(([i, j]): Entry => [3 * k + i, 3 * k + j, 2]),
  ),
);

test.each([
  [true, 6],
  ["normalized", 1.5],
])("the Laplacian %j has a zero for each component, and ignores loops", async (laplacian, next) => {
  const { status, eigenvalues } = await solve(triangles, { lowest: 352 }, { laplacian, threads: 1 });
  expect([status, eigenvalues]).toEqual(["converged", closeTo([...repeat(350, 0), next, next])]);
});

test("a matrix that may be a Laplacian already is not taken silently", async () => {
  const rows = [
    [1, -1],
    [-1, 1],
  ];
  expect((await solve(rows, { lowest: 1 }, { laplacian: true })).warnings).toEqual([
    expect.stringMatching(/negative weights/),
  ]);
  await expect(solve(rows, { lowest: 1 }, { laplacian: "normalized" })).rejects.toThrow(/not negative/);
});
