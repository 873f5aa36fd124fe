import { expect, it } from "vitest";
import { solve } from "../../index.ts";
import { multiplyCsr } from "../../matrix/csr.ts";
import { diagonal, evenly } from "../support/known-spectra.ts";

const withPenalty = (penalty) => diagonal([...evenly(51, 1, 2), penalty]).matrix;
/** Without the entries, all that is known of the rounding is the norm. */
const matrixFree = (matrix) => ({ size: matrix.size, apply: (x, y) => multiplyCsr(matrix, x, y) });

it("does not trust an interval that a penalty term puts below the rounding level", async () => {
  const result = await solve(matrixFree(withPenalty(1e20)), [1.01, 1.11]);
  expect(result.status).toBe("incomplete");
  expect(result.message).toMatch(/rounding can move an eigenvalue by 7.1e\+5/);
});

it.each([1e9, 1e20])("trusts it where the entries show that a penalty of %d does no harm", async (penalty) => {
  const { status, eigenvalues } = await solve(withPenalty(penalty), [1.01, 1.11]);
  expect([status, eigenvalues]).toEqual(["converged", evenly(51, 1, 2).slice(1, 6)]);
});

it("lets in no neighbour of a narrow interval whose bound keeps it out", async () => {
  const crowd = evenly(11, 3e10, 3e10 + 1);
  const { status, eigenvalues } = await solve(diagonal([...crowd, ...evenly(90, 1, 2), 1e15]).matrix, [
    3e10 + 0.35,
    3e10 + 0.55,
  ]);
  expect([status, eigenvalues.length]).toEqual(["converged", 2]);
  expect(eigenvalues[0]).toBeCloseTo(crowd[4], 3);
});

it("trusts a point whose ends differ by rounding", async () => {
  const point = await solve(withPenalty(3), [1 + 2e-16, 1 + 5e-16]);
  expect([point.status, point.eigenvalues]).toEqual(["converged", [1]]);
});

it.each([Number.NEGATIVE_INFINITY, -1e9])("does not let a far end at %d hide that doubt", async (far) => {
  expect((await solve(matrixFree(withPenalty(1e20)), [far, 1.11])).status).toBe("incomplete");
});
