import { type Block, columnRange } from "../../../kernels/block.ts";
import { bumpSeries } from "../../numerics/filters/bump.ts";
import { KrylovBasis, type KrylovRitz } from "../../numerics/krylov/basis.ts";
import { rayleighRitz } from "../../numerics/ritz/rayleigh-ritz.ts";
import { DEFAULTS } from "../../problem/defaults.ts";
import type { FilterMethod, Plan, Round, RoundResult } from "../eigensolver.ts";
import { fillStartBlock } from "../start-block.ts";
import { assess, selectVectors } from "./convergence.ts";
import { type Design, designLanczos } from "./design.ts";
import { TestSchedule } from "./schedule.ts";
import { fillTwins, onTwins } from "./twins.ts";

/** Thick-restart block Lanczos on p(A), for a polynomial p whose largest values mark the window. */
export const lanczos: FilterMethod = {
  name: "lanczos",
  options: ["degree"],
  plan(round: Round): Plan<RoundResult> {
    const design = designLanczos(round);
    const { degree, blockSize, subspace, seconds } = design;
    return {
      parameters: { degree, blockSize, subspace },
      seconds,
      vectors: 1.2 * subspace + 5 * blockSize,
      execute: () => execute(round, design),
    };
  },
};

async function execute(round: Round, design: Design): Promise<RoundResult> {
  const { run, settings, window, locked } = round;
  const { blockSize, subspace, isTwinned } = design;
  const { series, threshold } = bumpSeries(window.map, window.mapped, design.degree);
  const tolerance = design.tolerance * threshold;
  const filter = (x: Block, y: Block): Promise<void> => run.operator.filter(series, x, y);
  const apply = isTwinned ? onTwins(run.algebra, filter, tolerance / 2) : filter;
  const basis = new KrylovBasis(run, { locked, apply }, design);
  const fillStart = async (start: Block): Promise<void> => {
    await fillStartBlock(round, start);
    if (isTwinned) fillTwins(start);
  };
  await basis.begin(fillStart, 0.85 * design.expectedVectors);

  const schedule = new TestSchedule(run, design);
  const mostSteps = 20 + (5 * design.expectedVectors) / blockSize;
  let restartsLeft = settings.maxIterations ?? DEFAULTS.lanczosRestarts;
  for (let step = 1; ; step++) {
    await basis.extend();
    if (!basis.isFull && !schedule.isDue(step, basis.size)) continue;
    const hasVectors = basis.isFull || schedule.expectsSuccess(step);
    const ritz = await basis.ritz(hasVectors ? "all" : "last");
    const state = assess(ritz, threshold, tolerance);
    schedule.record(step, state.digitsToGo);
    run.history.push({ matvecs: run.operator.matvecs, converged: state.converged });
    run.report({ converged: locked.columns + state.converged });

    const converged = state.digitsToGo === 0;
    const isCrowded = state.wanted + 4 * blockSize > 0.9 * subspace;
    if (converged || (basis.isFull && (isCrowded || step > mostSteps || restartsLeft-- === 0))) {
      const whole = hasVectors ? ritz : await basis.ritz("all");
      return {
        pairs: await pairsOfA(round, basis, whole, selectVectors(whole, state, threshold, tolerance)),
        converged,
      };
    }
    const freedSteps = Math.max(2, Math.floor((0.6 * (subspace - state.wanted)) / blockSize));
    if (basis.isFull) await basis.restart(ritz, [...ritz.values.keys()].slice(0, subspace - freedSteps * blockSize));
  }
}

/** The two sets are projected apart, since a rough vector's Ritz value may fall beside an accurate one and spoil it. */
async function pairsOfA(
  { run, locked }: Round,
  basis: KrylovBasis,
  ritz: KrylovRitz,
  { accurate, rough }: { accurate: number[]; rough: number[] },
): Promise<RoundResult["pairs"]> {
  const vectors = await basis.extract(ritz, [...accurate, ...rough]);
  const first = await rayleighRitz(run, columnRange(vectors, 0, accurate.length), locked);
  const second = await rayleighRitz(run, columnRange(vectors, accurate.length), locked);
  return { values: [...first.values, ...second.values], residuals: [...first.residuals, ...second.residuals], vectors };
}
