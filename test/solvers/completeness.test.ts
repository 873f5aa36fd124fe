import { describe, expect, it } from "vitest";
import { closedFormSpectrum, generateMatrix } from "../../datasets/generated/index.ts";
import { isComplete } from "../../solvers/methods/filtered/completeness.ts";
import { SearchWindow } from "../../solvers/methods/filtered/window.ts";
import { withSpectrum } from "../../solvers/numerics/spectrum/bounds.ts";
import { WHOLE_LINE } from "../../solvers/problem/selection.ts";
import { withReduced } from "../../solvers/reductions/reduce.ts";
import { solve } from "../../solvers/solve.ts";

const name = "laplacian2d:40x40";
const matrix = generateMatrix(name);
const spectrum = closedFormSpectrum(name);
// The first value is on the lower end, the last a hair inside the upper one, and most are double.
const interval = [spectrum[300], spectrum[340] + 1e-9];
const around = await solve(matrix, [interval[0] - 0.1, interval[1] + 0.1], { method: "lanczos" });
const indices = [...around.eigenvalues.keys()];
const inside = indices.filter(
  (i) => around.eigenvalues[i] > interval[0] - 1e-13 && around.eigenvalues[i] < interval[1],
);
const outside = indices.filter((i) => !inside.includes(i));

function check(found, neighbours, seed = 1) {
  return withReduced(matrix, WHOLE_LINE, { seed }, (context) =>
    withSpectrum(context, interval, {}, (spectrum) => {
      const window = new SearchWindow(
        interval,
        { spectrum, window: interval },
        64 * Number.EPSILON * spectrum.norm,
        1e-12 * spectrum.norm,
      );
      const vectorsAt = (some) =>
        context.algebra.gather(
          matrix.size,
          some.map((i) => around.eigenvectors[i]),
        );
      return isComplete(context, window, vectorsAt(found), {
        values: neighbours.map((i) => around.eigenvalues[i]),
        residuals: neighbours.map((i) => around.residuals[i] * around.norm),
        vectors: vectorsAt(neighbours),
      });
    }),
  );
}

describe.each([
  ["with", outside],
  ["without", []],
])("the completeness check %s neighbours", (_, neighbours) => {
  it("passes when every pair is there", async () => {
    expect(inside.length).toBe(spectrum.filter((x) => x > interval[0] - 1e-13 && x < interval[1]).length);
    expect(await check(inside, neighbours)).toBe(true);
  });

  it.each([
    ["on the lower end", 0],
    ["in the middle", 20],
    ["next to the upper end", inside.length - 1],
  ])("catches a pair removed %s", async (_, place) => {
    for (const seed of [1, 2, 3]) expect(await check(inside.toSpliced(place, 1), neighbours, seed)).toBe(false);
  });
});

it("finds what a start block cannot see", async () => {
  // Every start vector is zero on the second of two equal blocks, so no product reaches it.
  const size = 1200;
  const operator = {
    size,
    apply(x, y) {
      for (let i = 0; i < size; i++) y[i] = (i % 600) * x[i];
    },
  };
  const startBlock = Array.from({ length: 8 }, (_, j) =>
    Array.from({ length: size }, (_, i) => (i < 600 ? Math.sin((i + 1) ** 2 * (j + 1)) : 0)),
  );
  const options = { method: "lanczos", startBlock };
  const checked = await solve(operator, [99.5, 120.5], options);
  expect([checked.completeness, checked.eigenvalues.length]).toEqual(["passed", 42]);
  const unchecked = await solve(operator, [99.5, 120.5], { ...options, verify: false });
  expect([unchecked.completeness, unchecked.eigenvalues.length]).toEqual(["skipped", 21]);
});
