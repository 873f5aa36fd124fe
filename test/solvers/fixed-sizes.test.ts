import { expect, it } from "vitest";
import { InputError, solve } from "../../index.ts";
import { solveAndCheck } from "../support/expect-eigenpairs.ts";
import { diagonal, evenly, withSpectrum } from "../support/known-spectra.ts";

const even = diagonal(evenly(1000, -1, 1)).matrix;

it.each([1, 2, 3, 4])("a loose tolerance and a weak filter invent nothing in a gap (seed %i)", async (seed) => {
  const { matrix } = withSpectrum([...evenly(1000, -1, -0.005), ...evenly(1000, 0.005, 1)]);
  const weak = { method: "cj", damping: "jackson", degree: 600, moments: 1, blockSize: 5 };
  const result = await solve(matrix, [-0.004, 0.003], { ...weak, adaptive: false, tolerance: 1e-2, seed });
  expect(result.status === "converged" ? result.eigenvalues : []).toEqual([]);
});

it.each([{ degree: 100 }, { adaptive: false }])("an interval past the spectrum is empty with %j", async (options) => {
  expect(await solve(even, [10, 11], options)).toMatchObject({ status: "converged", eigenvalues: [] });
});

it("a point that may not be widened is too costly, not a crash", async () => {
  const fixed = { method: "cj", adaptive: false, degree: 100, moments: 2, blockSize: 8 };
  expect((await solve(even, [10, 10], fixed)).message).toMatch(/maxSeconds/);
});

it("a basis that would fill the space is refused", async () => {
  const options = { method: "lanczos", adaptive: false, subspace: 96 };
  await expect(solve(diagonal(evenly(100, -1, 1)).matrix, [0.01, 0.1], options)).rejects.toThrow(InputError);
});

it.each(["auto", "cj"])("%s recovers when it took a whole band for one multiplicity", async (method) => {
  const known = withSpectrum([-30, ...evenly(2000, -1, 1), 30]);
  await solveAndCheck(known, [0.9005, Number.POSITIVE_INFINITY], { method });
});
