import { columnRange, fromColumns } from "../../kernels/block.ts";
import { costModel } from "../cost.ts";
import { DEFAULTS } from "../defaults.ts";
import type { Eigensolver, Outcome, Plan, Problem } from "../eigensolver.ts";
import { bumpFilter } from "../filters/bump.ts";
import { rayleighRitz } from "../ritz/rayleigh-ritz.ts";
import { startBlock } from "../start-block.ts";
import { assess, selectVectors } from "./convergence.ts";
import { type Design, designLanczos } from "./design.ts";
import { type FilteredRitz, KrylovBasis } from "./krylov-basis.ts";

/** How fast residuals fall near the end of a run. It spaces the convergence tests. */
const DIGITS_PER_STEP = 1.15;

/** Thick-restart block Lanczos on p(A), for a polynomial p whose largest values mark the window. */
export const lanczos: Eigensolver = {
  name: "lanczos",
  options: ["degree"],
  plan(problem: Problem): Plan {
    const design = designLanczos(problem);
    const { degree, blockSize, subspace, seconds } = design;
    return {
      parameters: { degree, blockSize, subspace },
      seconds,
      vectors: 1.45 * subspace + 5 * blockSize,
      execute: () => execute(problem, design),
    };
  },
};

async function execute(problem: Problem, design: Design): Promise<Outcome> {
  const { run, settings, target, locked } = problem;
  const { blockSize, subspace } = design;
  const { coefficients, threshold } = bumpFilter(target.mapped, design.degree);
  const series = { map: target.map, coefficients: fromColumns(coefficients.length, [coefficients]) };
  const tolerance = design.tolerance * threshold;
  const basis = new KrylovBasis(problem, series, design);
  const start = await startBlock(problem, blockSize);
  await basis.begin(start);
  run.algebra.release(start);

  const cost = costModel(run);
  const stepSeconds = design.degree * run.operator.stepSeconds(blockSize, 1);
  let isClosingIn = false;
  const expectedSteps = design.expectedVectors / blockSize;
  for (let step = 1, nextTest = 0.95 * expectedSteps, lastTest = 0, restarts = 0; ; step++) {
    await basis.extend();
    // A high multiplicity converges sooner than predicted, so a test that costs little is not put off.
    const isTestCheap = cost.eigen(basis.size) < 0.02 * (step - lastTest) * stepSeconds && step >= 1.5 * lastTest;
    if (step < nextTest && !isTestCheap && !basis.isFull) continue;
    lastTest = step;
    const needsVectors = basis.isFull || (isClosingIn && step >= nextTest);
    const rough = await basis.ritz(needsVectors ? "all" : "last");
    const state = assess(rough, threshold, tolerance);
    run.history.push({ matvecs: run.operator.matvecs, converged: state.converged });
    run.report({ converged: locked.columns + state.converged });
    if (process.env.DBG) console.error(step, basis.size, expectedSteps.toFixed(1), state);

    const isCrowded = state.wanted + 4 * blockSize > 0.9 * subspace;
    const isStuck =
      basis.isFull &&
      (isCrowded || restarts >= (settings.maxIterations ?? DEFAULTS.lanczosRestarts) || step > 5 * expectedSteps + 20);
    if (state.digitsToGo === 0 || isStuck) {
      const ritz = needsVectors ? rough : await basis.ritz("all");
      const pairs = await pairsOfA(problem, basis, ritz, selectVectors(ritz, state, threshold, tolerance));
      return { pairs, converged: state.digitsToGo === 0 };
    }
    isClosingIn = state.digitsToGo < 8;
    nextTest = Math.max(nextTest, step + state.digitsToGo / DIGITS_PER_STEP);
    if (basis.isFull) {
      const steps = Math.max(2, Math.floor((0.6 * (subspace - state.wanted)) / blockSize));
      await basis.restart(rough, subspace - steps * blockSize);
      restarts++;
    }
  }
}

/** The two sets are projected apart, since a rough vector's Ritz value may fall beside an accurate one and spoil it. */
async function pairsOfA(
  { run, locked }: Problem,
  basis: KrylovBasis,
  ritz: FilteredRitz,
  { accurate, rough }: { accurate: number[]; rough: number[] },
): Promise<Outcome["pairs"]> {
  const vectors = await basis.extract(ritz, [...accurate, ...rough]);
  const first = await rayleighRitz(run, columnRange(vectors, 0, accurate.length), locked);
  const second = await rayleighRitz(run, columnRange(vectors, accurate.length), locked);
  return { values: [...first.values, ...second.values], residuals: [...first.residuals, ...second.residuals], vectors };
}
