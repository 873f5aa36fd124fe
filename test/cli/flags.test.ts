import { expect, test, vi } from "vitest";
import { formatEigenvalues } from "../../scripts/cli/output/solution.ts";
import { runCommandLine } from "../../scripts/cli/parser.ts";
import type { SliceSummary } from "../../solvers/slicing/merge.ts";
import { solve } from "../../solvers/solve.ts";

vi.mock("../../solvers/solve.ts", () => ({ solve: vi.fn(() => Promise.reject(new Error("reached the solver"))) }));

test("every flag of solve reaches the solver under its option's name", async () => {
  const command = `solve laplacian2d:3 --interval -1e-3 inf --method cj --tol 1e-9 --seed 0 --threads 3 --slices 2
    --backend portable --bounds -10 10 --no-verify --no-adaptive --max-seconds 5 --max-iterations 6 --block-size 7
    --subspace 28 --degree 90 --degree-rule 1.5 8 --moments 4 --basis scaled --damping jackson --nodes 12
    --node-placement axis`;
  await expect(runCommandLine(command.split(/\s+/))).rejects.toThrow("reached the solver");
  const [, interval, options] = vi.mocked(solve).mock.calls[0];
  expect(interval).toEqual([-1e-3, Infinity]);
  expect(options).toMatchObject({
    method: "cj",
    tolerance: 1e-9,
    seed: 0,
    threads: 3,
    slices: 2,
    backend: "portable",
    bounds: [-10, 10],
    verify: false,
    adaptive: false,
    maxSeconds: 5,
    maxIterations: 6,
    blockSize: 7,
    subspace: 28,
    degree: 90,
    degreeRule: { D: 1.5, K: 8 },
    moments: 4,
    basis: "scaled",
    damping: "jackson",
    nodes: 12,
    nodePlacement: "axis",
  });
});

test("a terminal gets aligned columns", () => {
  const summary = { eigenvalues: [-1.25e-100, 2], residuals: [3e-14, 0], errorBounds: [1e-110, 2e-15] } as SliceSummary;
  expect(formatEigenvalues(summary, true).split("\n")).toEqual([
    "#              eigenvalue  residual  error bound",
    "1  -1.25000000000000e-100   3.0e-14     1.0e-110",
    "2        2.00000000000000    0.0e+0      2.0e-15",
    "",
  ]);
});
