import { type Block, columnRange, copyInto } from "../../../../kernels/block.ts";
import { orthonormalise } from "../../../numerics/ritz/orthonormalise.ts";
import type { RitzPairs } from "../../../numerics/ritz/pairs.ts";
import { rayleighRitz } from "../../../numerics/ritz/rayleigh-ritz.ts";
import type { Round, RoundResult } from "../round.ts";
import { refine } from "./refine.ts";
import { StoppingRule } from "./stopping.ts";

/** How an SS–RR method turns V into S. This is all that the methods differ in. */
export interface MomentFilter {
  readonly moments: number;
  /** Whether Ritz vectors that a spurious neighbour has spoiled are refined, which Algorithm 2 does not do. */
  readonly refines: boolean;
  /**
   * Writes S = (S₀, …, S_{M−1}) with Sₖ ≈ pₖ(A)·h(A)·V, and resolves to the reason if that fails.
   * `reached` is the relative residual of the iteration before.
   */
  apply(v: Block, s: Block, reached: number): Promise<string | undefined>;
}

/** Restarted block SS–RR from the start block V, which it uses up: Algorithm 2 of Jia and Liu. */
export async function restartedSsRr(round: Round, filter: MomentFilter, v: Block): Promise<RoundResult> {
  const { context, locked } = round;
  const s = context.algebra.allocate(v.rows, filter.moments * v.columns);
  const refined = (pairs: RitzPairs, residuals: Block): Promise<RitzPairs> =>
    refine(context, round.window, pairs, residuals);
  const rule = new StoppingRule(round, v);
  for (;;) {
    const failure = await filter.apply(v, s, rule.residual);
    await context.algebra.projectOut(locked, s);
    copyInto(v, columnRange(s, 0, v.columns));
    const r = await orthonormalise(context, s, [locked]);
    const pairs = await rayleighRitz(context, s, locked, filter.refines ? refined : undefined);
    const verdict = rule.judge(pairs, r);
    if (verdict === "go on" && !failure) continue;
    context.algebra.release(v);
    return { pairs, converged: verdict === "converged" && !failure, failure };
  }
}
