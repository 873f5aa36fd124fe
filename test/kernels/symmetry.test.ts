import { describe, expect, test } from "vitest";
import { generateMatrix } from "../../datasets/generated/index.ts";
import { compiled } from "../../kernels/precompiled.ts";
import { Random } from "../../kernels/random.ts";
import { isSortedSymmetric } from "../../kernels/symmetry.ts";

describe("the quick check of a matrix refuses", () => {
  const good = { rowPointers: [0, 2, 4], columnIndices: [0, 1, 0, 1], values: [2, 1, 1, 2] };
  const passes = (change) => {
    const { rowPointers, columnIndices, values } = { ...good, ...change };
    const indices = { rowPointers: Int32Array.from(rowPointers), columnIndices: Int32Array.from(columnIndices) };
    return isSortedSymmetric({ size: 2, ...indices, values: Float64Array.from(values) }, 1, 1);
  };
  test.each([
    { rowPointers: [0, 9, 4] },
    { rowPointers: [1, 2, 4] },
    { rowPointers: [0, 2, 3] },
    { columnIndices: [1, 0, 0, 1] },
    { columnIndices: [0, 2, 0, 1] },
    { columnIndices: [0, 1, -1, 1] },
    { columnIndices: [0, 0, 1, 1] },
    { values: [2, 1, 3, 2] },
    { values: [Number.NaN, 1, 1, 2] },
    { values: [2, Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY, 2] },
  ])("%o", (change) => {
    expect([passes({}), passes(change)]).toEqual([true, false]);
  });
});

test.each([1, -1])("any number of parts judges every 3 × 3 pattern as a plain comparison does, mirror %i", (mirror) => {
  for (let bits = 0; bits < 512; bits++) {
    const has = (i, j) => (bits >> (3 * i + j)) & 1;
    const rows = [0, 1, 2].map((i) => [0, 1, 2].filter((j) => has(i, j)));
    const matrix = {
      size: 3,
      rowPointers: Int32Array.from([0, 1, 2, 3], (i) => rows.slice(0, i).flat().length),
      columnIndices: Int32Array.from(rows.flat()),
      values: Float64Array.from(rows.flatMap((row, i) => row.map((j) => (j < i ? mirror : 1) * (1 + i + j)))),
    };
    const expected = rows.every((row, i) => row.every((j) => has(j, i) && (mirror > 0 || i !== j)));
    for (const parts of [1, 2, 3, 5]) {
      const surpluses = Array.from({ length: parts }, (_, part) => compiled.upperSurplus(matrix, mirror, part, parts));
      expect(surpluses.reduce((sum, each) => sum + each) === 0).toBe(expected);
    }
  }
});

test.each([2, 3])("%i threads find a fault wherever it lies", (threads) => {
  const matrix = generateMatrix("anderson3d:46");
  const random = new Random(threads);
  expect(isSortedSymmetric(matrix, 1, threads)).toBe(true);
  for (let trial = 0; trial < 30; trial++) {
    // The first entry of a later row lies below the diagonal, and the last of the row before it above.
    const p = matrix.rowPointers[1 + Math.floor(random.uniform() * (matrix.size - 1))] - (trial % 2);
    const array = trial % 3 ? matrix.values : matrix.columnIndices;
    const held = array[p];
    array[p] += trial % 5 ? 1 : -1e6;
    expect(isSortedSymmetric(matrix, 1, threads)).toBe(false);
    array[p] = held;
  }
});
