import { expect, test } from "vitest";
import { solve } from "../../index.ts";
import { solveOnDisk } from "../../jobs/slices/solve.ts";
import { kindsFor, reduce } from "../../solvers/reductions/reduce.ts";
import { solvePencil } from "../../solvers/solve-pencil.ts";
import { closeTo, scratch } from "../cli/run.ts";

/** Blocks [[d, −ic], [ic, d]], whose eigenvalues are d ± c. Without c it is real. */
function blocks(diagonal: number[], c = 0) {
  const size = 2 * diagonal.length;
  return {
    size,
    rowPointers: Int32Array.from({ length: size + 1 }, (_, row) => 2 * row),
    columnIndices: Int32Array.from({ length: 2 * size }, (_, p) => 2 * (p >> 2) + (p % 2)),
    values: Float64Array.from(diagonal.flatMap((d) => [d, 0, 0, d])),
    imaginary: c ? Float64Array.from(diagonal.flatMap(() => [0, -c, c, 0])) : undefined,
  };
}

test("a new kind of problem composes with the others", async () => {
  const reciprocal = ({ pencil, selection: [a, b], settings }) => ({
    pencil,
    selection: [1 / b, 1 / a],
    settings,
    mapBack: (found) => ({ ...found, eigenvalues: found.eigenvalues.map((mu) => 1 / mu).toReversed() }),
  });
  const reduction = await reduce(blocks([3, 9], 1), [0.11, 0.3], {}, [reciprocal, ...kindsFor({})]);
  expect(await reduction.mapBack(await solvePencil(reduction))).toMatchObject({
    isComplex: true,
    eigenvalues: closeTo([1 / 8, 1 / 4]),
  });
});

const SINGLE = Array.from({ length: 20 }, (_, i) => Math.fround(1 + i / 7));

test.each([
  ["real", 0, 2],
  ["complex", 2 ** -6, 1],
])("a %s eigenvalue that single precision has pushed out is named, and left out", async (_, c, pushed) => {
  const [matrix, interval] = [blocks(SINGLE, c), [SINGLE[3] + c + 1e-9, SINGLE[4] + 0.05]];
  const inMemory = await solve(matrix, interval);
  const { summary, eigenvectors } = await solveOnDisk(matrix, interval, {}, { directory: scratch() });
  for (const result of [inMemory, summary]) {
    expect(result.eigenvalues).toEqual(closeTo([SINGLE[4] - c, SINGLE[4] + c]));
    expect(result.warnings).toEqual([expect.stringMatching(`and ${pushed} more .* outside the lower end`)]);
  }
  const vectors = [];
  for await (const vector of eigenvectors) vectors.push(vector);
  const rows = c ? [16, 20] : [8, 10];
  expect(vectors.map((vector) => Math.hypot(...vector.subarray(...rows)))).toEqual(closeTo([1, 1]));
});
