import { describe, expect, test } from "vitest";
import { countEigenvalues, solve } from "../../index.ts";
import { solveAndJudge } from "../support/judge.ts";
import { gradedPath, penalisedPath, tridiagonalPencil } from "../support/known-pencils.ts";
import { evenly, range, repeat, withSpectrum } from "../support/known-spectra.ts";

const relativeBounds = ({ eigenvalues, errorBounds }) =>
  errorBounds.map((bound, i) => bound / Math.abs(eigenvalues[i]));

describe.each([5, 60, 150, 700])("a path of order %d", (size) => {
  test.each([1e10, 1e16, 1e24, 1e36])("with penalties of %d keeps eight digits", async (penalty) => {
    const result = await solveAndJudge(penalisedPath(size, penalty), [0, size > 100 ? 0.1 : 4]);
    expect(Math.max(...relativeBounds(result))).toBeLessThan(1e-8);
    expect(result.eigenvalues.length).toBeGreaterThan(2);
  });

  test.each([{ lowest: 4 }, { highest: 4 }, { nearest: 1e18, count: 4 }])(
    "graded over 36 decades gives %j",
    async (selection) => {
      const result = await solveAndJudge(gradedPath(evenly(size, 0, 36).map((power) => 10 ** power)), selection);
      expect(Math.max(...relativeBounds(result))).toBeLessThan(1e-8);
    },
  );

  test.each(["lanczos", "cj", "contour"])("is not solved wrongly by %s, which says so at once", async (method) => {
    const { status, message, matvecs } = await solve(penalisedPath(size, 1e30).matrix, [0, 4], { method });
    expect([status, message]).toEqual(["incomplete", expect.stringContaining('"shift-invert"')]);
    expect(matvecs).toBeLessThan(200);
  });
});

test.each([17, 500])("a stiff spring that leaves no digit at order %d is no success", async (size) => {
  const beside = range(size - 1).map((i) => (i === 7 ? -1e19 : -1));
  const diagonal = range(size).map((i) => -(beside[i - 1] ?? -1) - (beside[i] ?? -1));
  const { status, message } = await solve(tridiagonalPencil({ diagonal, beside }).matrix, { lowest: 17 });
  expect([status === "converged", message]).toEqual([false, expect.stringMatching(/entries are too large/)]);
});

describe.each([1e17, 3.3e19, 1e26, 1e36])("a spring of %d, which swallows its neighbours' entries,", (spring) => {
  const matrixWith = (place: number) => {
    const beside = range(12).map((i) => (i === place ? -spring : -1));
    const diagonal = range(13).map((i) => -(beside[i - 1] ?? -1) - (beside[i] ?? -1));
    return tridiagonalPencil({ diagonal, beside }).matrix;
  };

  test.each([0, 1, 6, 11])("is no success at place %d", async (place) => {
    for (const selection of [[-2000, 0.67], { nearest: 0.3, count: 2 }, [0.001, 0.002]]) {
      expect((await solve(matrixWith(place), selection)).status).not.toBe("converged");
    }
    const { warnings } = await countEigenvalues(matrixWith(place), [0, 0.67], { exact: true });
    expect(warnings).toEqual([expect.stringMatching(/cancel/)]);
  });

  test("still has its own eigenvalue", async () => {
    const { status, eigenvalues } = await solve(matrixWith(0), { highest: 1 });
    expect([status, eigenvalues[0] / spring]).toEqual(["converged", expect.closeTo(2, 12)]);
  });
});

describe("auto does not run away", () => {
  const decades = evenly(1000, -5, 0).map((power) => 10 ** power);
  test.each([
    ["344 copies of zero", [...repeat(344, 0), ...evenly(656, 1e-3, 1)], [0, 0], 344],
    ["19 values low in five decades", decades, [decades[51], decades[69]], 19],
  ])("for %s", async (_, values, interval, count) => {
    const { eigenvalues, matvecs, work } = await solveAndJudge(withSpectrum(values), interval, {}, 2e-15);
    expect(eigenvalues).toHaveLength(count);
    // A dense solve takes n products and the time of about a million.
    expect(matvecs + 10 * (work.solves ?? 0)).toBeLessThan(50_000);
  });
});

test("a long solve tells the time that it expects", async () => {
  const expected = [];
  await solve(
    penalisedPath(700, 1e20).matrix,
    { lowest: 5 },
    { onProgress: ({ expectedSeconds }) => expected.push(expectedSeconds) },
  );
  expect(expected.at(-1)).toBeGreaterThan(0);
});
