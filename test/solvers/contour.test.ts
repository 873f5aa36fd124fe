import { expect, it } from "vitest";
import { solve } from "../../index.ts";
import { rationalFilter } from "../../solvers/methods/contour/quadrature.ts";
import { iterateAndCheck } from "../support/expect-eigenpairs.ts";
import { generated } from "../support/known-spectra.ts";

const grid = generated("laplacian2d:26x25");

it.each([0.1, 0.5, 1, 3])("the quadrature on an ellipse of aspect %d tends to the step function", (aspect) => {
  const values = [-2, -0.7, 0, 0.4, 1.5].map((t) => rationalFilter(256, "midpoint", t, aspect));
  expect(values).toEqual([0, 1, 1, 1, 0].map((value) => expect.closeTo(value, 9)));
});

it.each([0.01, 0.1, 0.5, 3])("contour solves on an ellipse of aspect %d", async (aspect) => {
  await iterateAndCheck(grid, [1, 1.3], { method: "contour", aspect });
});

it.each(["cj", "contour"])("%s stops soon after it has stalled", async (method) => {
  const fixed = { method, adaptive: false, verify: false, moments: 4, blockSize: 8, tolerance: 1e-15, threads: 1 };
  const patient = await solve(grid.matrix, [1, 1.3], { ...fixed, refine: false });
  const prompt = await solve(grid.matrix, [1, 1.3], { ...fixed, refine: false, stallIterations: 3 });
  expect([patient.status, patient.history.length, prompt.status]).toEqual(["not-converged", 30, "not-converged"]);
  expect(prompt.history.length).toBeLessThan(15);
  expect(Math.min(...prompt.history.map(({ residual = 1 }) => residual))).toBeLessThan(1e-12);
});
