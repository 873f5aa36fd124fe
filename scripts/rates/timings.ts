/** Times the kernels on generated matrices, and pairs each time with the formula by which the solver predicts it. */
import { generateMatrix } from "../../datasets/generated/index.ts";
import { copyInto, zeros } from "../../kernels/block.ts";
import type { LinearAlgebra } from "../../kernels/dense/algebra.ts";
import { symmetricEigen } from "../../kernels/dense/symmetric-eigen.ts";
import { Analyser, orderingSeconds } from "../../kernels/factor/analyse.ts";
import { factorSeconds, Ldl } from "../../kernels/factor/ldl.ts";
import { choosePanelLayout, panelLayouts } from "../../kernels/native/layout.ts";
import { compiled } from "../../kernels/precompiled.ts";
import type { Analysis } from "../../kernels/types.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import { RATES, type Rates } from "../../runtime/rates.ts";
import { runAbortably } from "../../runtime/steps.ts";
import { eigenSeconds, secondsPerFlop } from "../../solvers/numerics/cost.ts";
import { gaussianBlock } from "../bench/kernels/cases.ts";
import type { Timing } from "./fit.ts";

export type Timings = Record<"factor" | "solve" | "step" | "product" | "eigen", Timing[]>;

const SAMPLED_MILLISECONDS = 30;
const CHEBYSHEV_STEPS = 8;

/** Chains, 2D and 3D meshes and dense graphs of about these orders. They differ in fill and row length, which tells the rates apart. */
export function matricesOf(orders: readonly number[]): CsrMatrix[] {
  return orders
    .flatMap((order) => [
      `laplacian2d:${order}x1`,
      `laplacian2d:${Math.round(Math.sqrt(order))}`,
      `laplacian3d:${Math.round(Math.cbrt(order))}`,
      `rgg:${order},degree=30`,
    ])
    .map(generateMatrix);
}

/** The shortest of at least three tries, since a busy machine and cold code only ever add time. */
async function timed(work: () => unknown, model: Timing["model"]): Promise<Timing> {
  let seconds = Number.POSITIVE_INFINITY;
  for (let tries = 0, end = performance.now() + SAMPLED_MILLISECONDS; tries < 3 || performance.now() < end; tries++) {
    const start = performance.now();
    await work();
    seconds = Math.min(seconds, (performance.now() - start) / 1000);
  }
  return { seconds, model };
}

async function analyse(matrix: CsrMatrix, threads: number, ordering?: "minimum degree"): Promise<Analysis> {
  return (await runAbortably(new Analyser(matrix, threads, ordering).within())) as Analysis;
}

export async function timeAnalyses(matrices: readonly CsrMatrix[]): Promise<Timing[]> {
  const timings: Timing[] = [];
  for (const matrix of matrices) {
    const { neighbours, size } = compiled.mergedGraph(matrix, 0);
    timings.push(
      await timed(
        () => analyse(matrix, 1, "minimum degree"),
        (rates) => orderingSeconds(neighbours.length, size, rates),
      ),
    );
  }
  return timings;
}

/** `denseOrders` are the orders of the eigenproblems, and the widths of the blocks in the products. */
export async function timeKernels(
  algebra: LinearAlgebra,
  matrices: readonly CsrMatrix[],
  denseOrders: readonly number[],
): Promise<Timings> {
  const timings: Timings = { factor: [], solve: [], step: [], product: [], eigen: [] };
  for (const matrix of matrices) {
    const [factor, solve] = await timeFactor(algebra, matrix);
    timings.factor.push(factor);
    timings.solve.push(solve);
    for (const lines of [1, 2 * algebra.kernels.threads]) timings.step.push(await timeSteps(algebra, matrix, lines));
  }
  for (const order of denseOrders) {
    timings.product.push(await timeProducts(algebra, order));
    timings.eigen.push(await timeEigen(algebra, order));
  }
  return timings;
}

async function timeFactor(algebra: LinearAlgebra, matrix: CsrMatrix): Promise<[factor: Timing, solve: Timing]> {
  const { kernels } = algebra;
  const analysis = await analyse(matrix, kernels.threads);
  const ldl = new Ldl(algebra, analysis, matrix);
  const ones = new Float64Array(matrix.size).fill(1);
  // The model is of a factor without delayed pivots, which a shift below the spectrum gives.
  const job = { shift: -rowSumBound(matrix), scale: ones, threshold: 0.01, tiny: 0, pairs: true, keeps: true };
  const [x, y] = [gaussianBlock(algebra, matrix.size, 8), algebra.allocate(matrix.size, 8)];
  const factor = await timed(
    () => ldl.factorise(job),
    (rates) => factorSeconds(kernels, analysis, matrix.size, rates).factor,
  );
  const solve = await timed(
    () => ldl.sweep("solve", ones, x, ones, y, "both"),
    (rates) => factorSeconds(kernels, analysis, matrix.size, rates).solve,
  );
  ldl.close();
  algebra.release(x, y);
  return [factor, solve];
}

/** ‖A‖∞, which no eigenvalue exceeds in magnitude. */
function rowSumBound({ size, rowPointers, values }: CsrMatrix): number {
  let bound = 0;
  for (let row = 0; row < size; row++) {
    const sum = values
      .subarray(rowPointers[row], rowPointers[row + 1])
      .reduce((sum, value) => sum + Math.abs(value), 0);
    bound = Math.max(bound, sum);
  }
  return bound;
}

/** On `lines` cache lines of vectors, with eight vectors in each. */
async function timeSteps(algebra: LinearAlgebra, matrix: CsrMatrix, lines: number): Promise<Timing> {
  const { backend, threads } = algebra.kernels;
  const sparse = algebra.kernels.sparse(matrix);
  const workspace = sparse.workspace(8 * lines, 2, "double");
  const start = gaussianBlock(algebra, matrix.size, 8 * lines);
  workspace.load(0, start);
  algebra.release(start);
  const [radius, noSums] = [rowSumBound(matrix), zeros(CHEBYSHEV_STEPS + 1, 0)];

  // The kernels run the layout that the rates in force choose, whichever one other rates would.
  const { spread } = compiled.cacheFriendlyOrder(matrix);
  const { time } = choosePanelLayout(matrix, spread, lines, threads);
  const chosen = panelLayouts(matrix, spread, lines, threads).findIndex((layout) => layout.time === time);
  const weight = (rates: Rates): number =>
    backend === "portable"
      ? rates.portableStep.entry
      : rates.step.entry * panelLayouts(matrix, spread, lines, threads, rates)[chosen].time;
  const inForce = CHEBYSHEV_STEPS * sparse.stepSeconds(8 * lines, "double");
  return timed(
    () => workspace.chebyshevSums(1, CHEBYSHEV_STEPS, 0, radius, noSums),
    (rates) => (inForce * weight(rates)) / weight(RATES),
  );
}

/** The two products that project a block out of a basis. */
async function timeProducts(algebra: LinearAlgebra, width: number): Promise<Timing> {
  const [rows, columns] = [4000, 32];
  const [basis, block] = [gaussianBlock(algebra, rows, width), gaussianBlock(algebra, rows, columns)];
  const result = algebra.allocate(rows, columns);
  const timing = await timed(
    async () => algebra.multiplyAdd(1, basis, await algebra.innerProducts(basis, block), 0, result),
    (rates) => 4 * rows * width * columns * secondsPerFlop(algebra.kernels, rates),
  );
  algebra.release(basis, block, result);
  return timing;
}

async function timeEigen(algebra: LinearAlgebra, order: number): Promise<Timing> {
  const [given, copy] = [gaussianBlock(algebra, order, order), algebra.allocate(order, order)];
  const work = (): Promise<unknown> => {
    copyInto(copy, given);
    return symmetricEigen(algebra, copy);
  };
  const timing = await timed(work, (rates) => eigenSeconds(algebra.kernels, order, rates));
  algebra.release(given, copy);
  return timing;
}
