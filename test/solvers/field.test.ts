import { describe, expect, test } from "vitest";
import { countEigenvalues, loadMatrix, solve } from "../../index.ts";
import { vectorFault } from "../support/judge.ts";
import { fieldPath, fieldProblems, hasRealData } from "../support/shared-data.ts";

const load = async (file?: string) => (file ? (await loadMatrix(fieldPath(file))).matrix : undefined);

describe.skipIf(!hasRealData)("problems from the field", () => {
  test.each([...fieldProblems("small"), ...fieldProblems("timed")].filter(({ name }) => name !== "float32-graph"))(
    "$name",
    async (problem) => {
      const [matrix, mass] = [await load(problem.matrix), await load(problem.mass)];
      const result = await solve(matrix, problem.selection, { mass });
      expect(result, result.message).toMatchObject({ status: "converged", completeness: "passed" });
      expect(result.eigenvalues).toHaveLength(problem.values.length);
      for (const [i, value] of result.eigenvalues.entries()) {
        expect(Math.abs(value - problem.values[i]), `value ${i}`).toBeLessThanOrEqual(problem.tolerances[i]);
      }
      expect(vectorFault(result, { matrix, mass }, 1e-12)).toBeUndefined();
    },
  );

  test("an estimate beside a large null space warns, and the exact count is right", async () => {
    const matrix = await load("curl-curl.npz");
    expect((await countEigenvalues(matrix, [1e-6, 5.5])).warnings).toEqual([
      expect.stringMatching(/crowd the lower end/),
    ]);
    expect(await countEigenvalues(matrix, [1e-6, 5.5], { exact: true })).toMatchObject({ count: 11, warnings: [] });
  });
});
