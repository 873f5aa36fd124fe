import { expect, test } from "vitest";
import { countEigenvalues, solve } from "../../index.ts";
import { addon } from "../support/kernels.ts";

/** A hub with k² equal spokes, whose rounding errors add up instead of cancelling. Its eigenvalues are ±kw and 0. */
function hub(k, weight) {
  const spokes = k * k;
  const [rows, columns] = [new Int32Array(2 * spokes), new Int32Array(2 * spokes)];
  for (let i = 0; i < spokes; i++) rows[i] = columns[spokes + i] = i + 1;
  return { size: spokes + 1, rows, columns, values: new Float64Array(2 * spokes).fill(weight) };
}

test.each([
  [300, 0.7, [210, 210]],
  [500, 0.1, [50, Number.POSITIVE_INFINITY]],
  [500, 0.3, [-150, -150]],
  [1000, 1 / 3, [1000 / 3, 1000 / 3]],
])("an eigenvalue on an end is found and counted, with %d² spokes of %d", async (k, weight, interval) => {
  const matrix = hub(k, weight);
  // With a million spokes, the factor's rounding leaves residuals of about 10⁻¹².
  const result = await solve(matrix, interval, {
    method: "shift-invert",
    threads: 1,
    tolerance: k < 1000 ? 1e-12 : 1e-11,
  });
  expect(result).toMatchObject({ status: "converged", eigenvalues: [expect.closeTo(interval[0], 10)] });
  expect((await countEigenvalues(matrix, interval, { exact: true })).count).toBe(1);
});

test.skipIf(!addon || process.env.CJSS_BACKEND)(
  "pivots that are all delayed into one huge front are refused",
  async () => {
    await expect(countEigenvalues(hub(700, 0.1), [1e-6, 1], { exact: true })).rejects.toThrow(/does not fit in memory/);
  },
);

test("a solve leaves out a value that only the counts' wider margin takes in", async () => {
  const result = await solve(hub(300, 0.7), [210 * (1 + 5e-13), 300], { method: "shift-invert", threads: 1 });
  expect(result).toMatchObject({ status: "converged", eigenvalues: [] });
});
