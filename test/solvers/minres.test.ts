import { describe, expect, it } from "vitest";
import { generateMatrix } from "../../datasets/generated/index.ts";
import { column, columnRange, zeros } from "../../kernels/block.ts";
import { multiplyCsr } from "../../matrix/csr.ts";
import { shiftedMinres } from "../../solvers/methods/contour/minres.ts";
import { WHOLE_LINE } from "../../solvers/problem/selection.ts";
import { withReduced } from "../../solvers/reductions/reduce.ts";
import { solve } from "../../solvers/solve.ts";
import { addon, distance, randomBlock, toMatrix } from "../support/kernels.ts";

const matrix = generateMatrix("anderson3d:9,disorder=4,seed=3");
const n = matrix.size;
const right = randomBlock(n, 3);
const shifts = [
  { re: 1, im: 0.1 },
  { re: 0.5, im: 0.8 },
  { re: -20, im: 0 },
];

describe.each(addon ? ["native", "portable"] : ["portable"])("shifted MINRES, %s", (backend) => {
  const minres = (block, someShifts, maxSteps = 10_000) =>
    withReduced(matrix, WHOLE_LINE, { backend, threads: 1 }, async (context) => {
      const { solves, read } = await shiftedMinres(context, block, someShifts, { tolerance: 1e-12, maxSteps });
      const solutions = someShifts.map((_, shift) => {
        const [re, im] = [zeros(n, block.columns), zeros(n, block.columns)];
        read(shift, re, im);
        return { re, im };
      });
      return { solves, solutions, matvecs: context.operator.matvecs };
    });

  it("solves every complex symmetric system", async () => {
    const { solutions } = await minres(right, shifts);
    for (const [j, z] of shifts.entries()) {
      const [b, re, im] = [right, solutions[j].re, solutions[j].im].map((block) => column(block, 1));
      const [aRe, aIm] = [new Float64Array(n), new Float64Array(n)];
      multiplyCsr(matrix, re, aRe);
      multiplyCsr(matrix, im, aIm);
      const residual = b.map((x, i) =>
        Math.hypot(x - aRe[i] + z.re * re[i] - z.im * im[i], aIm[i] - z.re * im[i] - z.im * re[i]),
      );
      expect(Math.hypot(...residual) / Math.hypot(...b)).toBeLessThan(2e-12);
    }
  });

  it("gives each shift the steps and solution of a solve on its own, for the products of the slowest", async () => {
    const shared = await minres(right, shifts);
    for (const [j, shift] of shifts.entries()) {
      const alone = await minres(columnRange(right, 2), [shift]);
      expect(alone.matvecs).toBe(alone.solves[0][0].steps);
      expect(shared.solves[j][2].steps).toBe(alone.matvecs);
      for (const part of ["re", "im"]) {
        const together = toMatrix(columnRange(shared.solutions[j][part], 2));
        expect(distance(together, toMatrix(alone.solutions[0][part]))).toBeLessThan(1e-14);
      }
    }
    expect(shared.solves[1][0].steps).toBeLessThan(shared.solves[0][0].steps);
    expect(shared.matvecs).toBe(shared.solves[0].reduce((sum, { steps }) => sum + steps, 0));
  });

  it("shows the residual of a solve that ran out of steps", async () => {
    const { solves } = await minres(right, shifts, 25);
    expect(solves[0][0].steps).toBe(25);
    expect(solves[0][0].residual).toBeGreaterThan(1e-3);
  });
});

it("reports an inner solve that fails", async () => {
  // An operator that turns unsymmetric after it has been probed keeps MINRES from converging.
  const size = 300;
  const noisy = {
    size,
    calls: 0,
    apply(x, y) {
      for (let i = 0; i < size; i++) y[i] = i * x[i] + (this.calls > 50 ? 3 * x[(i + 1) % size] : 0);
      this.calls++;
    },
  };
  const fixed = { adaptive: false, bounds: [-1, 300], moments: 2, blockSize: 8 };
  const result = await solve(noisy, [100.5, 104.5], { method: "contour", ...fixed });
  expect(result.status).toBe("not-converged");
  expect(result.message).toMatch(/MINRES stopped at a residual/);
});
