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

test.each([
  ["triplets of one triangle", { size: 3, rows: [0, 1], columns: [1, 2], values: [2, 2] }],
  ["triplets in either direction", { size: 3, rows: [0, 2], columns: [1, 1], values: [2, 2] }],
  ["compressed rows", { size: 3, rowPointers: [0, 1, 2, 2], columnIndices: [1, 2], values: [2, 2] }],
  ["duplicates, which are summed", { size: 3, rows: [0, 0, 1], columns: [1, 1, 2], values: [1, 1, 2] }],
  [
    "both triangles, equal to rounding",
    { size: 3, rows: [0, 1, 1, 2, 0, 2], columns: [1, 0, 2, 1, 2, 0], values: [2, 2, 2, 2, 1e-17, 3e-17] },
  ],
])("a Laplacian takes each edge once, with its whole weight: %s", async (_, path) => {
  const { eigenvalues } = await solve(path, { lowest: 3 }, { laplacian: true });
  expect([...eigenvalues]).toEqual([0, 2, 6].map((value) => expect.closeTo(value, 10)));
});

test("an edge with two weights is refused, with no advice to average them", async () => {
  const edge = { size: 2, rows: [0, 1], columns: [1, 0], values: [1, 2] };
  await expect(solve(edge, { lowest: 1 }, { laplacian: true })).rejects.toThrow(/between 0 and 1 .* different weights/);
});
