import { expect, it } from "vitest";
import { closedFormSpectrum, generateMatrix } from "../../datasets/generated/index.ts";
import { multiplyCsr } from "../../matrix/csr.ts";
import { solve } from "../../solvers/solve.ts";
import { spectrumEnds } from "../../solvers/spectrum-ends.ts";

const name = "laplacian2d:31x27";
const matrix = generateMatrix(name);
const spectrum = closedFormSpectrum(name);
const interval = [2, 2.5];
const count = spectrum.filter((x) => x >= 2 && x <= 2.5).length;
const paper = {
  method: "cj",
  damping: "jackson",
  adaptive: false,
  verify: false,
  bounds: [spectrum[0], spectrum.at(-1)],
};

it.each([1, 4, 8])("counts the products of Table 1 for M = %i: dℓ + Mℓ, and (M + 1)n/nnz·dℓ more", async (moments) => {
  const [blockSize, degree] = [72 / moments, 400];
  const result = await solve(matrix, interval, { ...paper, moments, blockSize, degree });
  const iterations = result.history.length;
  expect([result.status, result.eigenvalues.length]).toEqual(["converged", count]);
  expect(result.matvecs).toBe(iterations * (degree * blockSize + moments * blockSize));
  const equivalent = (iterations * degree * blockSize * (moments + 1) * matrix.size) / matrix.values.length;
  expect(result.work.equivalentMatvecs).toBeCloseTo(equivalent, 6);
});

it.each(["lanczos", "cj", "contour"])("counts every product that %s takes", async (method) => {
  let calls = 0;
  let callsBeforeSolving: number;
  const operator = {
    size: matrix.size,
    apply(x, y) {
      calls++;
      multiplyCsr(matrix, x, y);
    },
  };
  // The probes for symmetry come before the first report, and are no part of the solve.
  const onProgress = () => (callsBeforeSolving ??= calls);
  const result = await solve(operator, [0, 0.3], { method, onProgress });
  expect(result.status).toBe("converged");
  expect(result.matvecs).toBe(calls - callsBeforeSolving);
});

it.each(["monomial", "scaled", "chebyshev"])("converges in the %s basis", async (basis) => {
  const result = await solve(matrix, interval, { ...paper, basis, moments: 2, blockSize: 36, tolerance: 1e-10 });
  expect([result.status, result.eigenvalues.length]).toEqual(["converged", count]);
});

it("finds the ends of the spectrum to rounding", async () => {
  const [lower, upper] = await spectrumEnds(matrix);
  expect(lower).toBeCloseTo(spectrum[0], 11);
  expect(upper).toBeCloseTo(spectrum.at(-1), 11);
});
