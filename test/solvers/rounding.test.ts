import { expect, it } from "vitest";
import { solve } from "../../index.ts";
import { diagonal, evenly } from "../support/known-spectra.ts";

const withPenalty = (penalty) => diagonal([...evenly(51, 1, 2), penalty]).matrix;

it("does not trust an interval that a penalty term puts below the rounding level", async () => {
  const result = await solve(withPenalty(1e20), [1.01, 1.11]);
  expect(result.status).toBe("incomplete");
  expect(result.message).toMatch(/rounding can move an eigenvalue by 1.4e\+6/);
});

it("trusts it beside a milder penalty, and trusts a point whose ends differ by rounding", async () => {
  const mild = await solve(withPenalty(1e9), [1.01, 1.11]);
  expect([mild.status, mild.eigenvalues.length]).toEqual(["converged", 5]);
  const point = await solve(withPenalty(3), [1 + 2e-16, 1 + 5e-16]);
  expect([point.status, point.eigenvalues]).toEqual(["converged", [1]]);
});

it.each([Number.NEGATIVE_INFINITY, -1e9])("does not let a far end at %d hide that doubt", async (far) => {
  expect((await solve(withPenalty(1e20), [far, 1.11])).status).toBe("incomplete");
});
