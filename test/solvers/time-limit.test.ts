import { Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import { solve } from "../../index.ts";

it("auto holds the check to the caller's time limit, not to the dense solver's time", async () => {
  // Every entry is stored, so a few products cost more than diagonalising. The spectrum is near ±1.
  const matrix = Matrix.diag(Array.from({ length: 66 }, (_, i) => (i % 2 ? 1 : -1))).add(1e-4);
  expect(await solve(matrix, [-0.2, 0.2], { threads: 2 })).toMatchObject({ status: "converged", eigenvalues: [] });
});
