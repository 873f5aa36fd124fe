import { type Block, columnRange, copyInto } from "../../../kernels/block.ts";
import { orthonormalise } from "../../numerics/ritz/orthonormalise.ts";
import { rayleighRitz } from "../../numerics/ritz/rayleigh-ritz.ts";
import type { Round, RoundResult } from "../eigensolver.ts";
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
  const { run, locked } = round;
  const s = run.algebra.allocate(v.rows, filter.moments * v.columns);
  const rule = new StoppingRule(round, v);
  for (;;) {
    const failure = await filter.apply(v, s, rule.residual);
    await run.algebra.projectOut(locked, s);
    copyInto(v, columnRange(s, 0, v.columns));
    const r = await orthonormalise(run, s, [locked]);
    const pairs = await rayleighRitz(run, s, locked, filter.refines ? round.window : undefined);
    const verdict = rule.judge(pairs, r);
    if (verdict === "go on" && !failure) continue;
    run.algebra.release(v);
    return { pairs, converged: verdict === "converged" && !failure, failure };
  }
}
