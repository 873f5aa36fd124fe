import { type Block, columnRange, copyInto } from "../../kernels/block.ts";
import type { Outcome, Problem } from "../eigensolver.ts";
import { orthonormalise } from "../ritz/orthonormalise.ts";
import { rayleighRitz } from "../ritz/rayleigh-ritz.ts";
import { StoppingRule } from "./stopping.ts";

/** How an SS–RR method turns V into S. This is all that the methods differ in. */
export interface MomentFilter {
  readonly moments: number;
  /** Writes S = (S₀, …, S_{M−1}) with Sₖ ≈ pₖ(A)·h(A)·V. Resolves to the reason if that fails. */
  apply(v: Block, s: Block): Promise<string | undefined>;
}

/** Restarted block SS–RR from the start block V, which it uses up: Algorithm 2 of Jia and Liu. */
export async function restartedSsRr(problem: Problem, filter: MomentFilter, v: Block): Promise<Outcome> {
  const { run, locked } = problem;
  const s = run.algebra.allocate(v.rows, filter.moments * v.columns);
  const rule = new StoppingRule(problem, v);
  for (;;) {
    const failure = await filter.apply(v, s);
    await run.algebra.projectOut(locked, s);
    copyInto(v, columnRange(s, 0, v.columns));
    const r = await orthonormalise(run, s, [locked]);
    const pairs = await rayleighRitz(run, s, locked);
    const verdict = rule.judge(pairs, r);
    if (verdict === "go on" && !failure) continue;
    run.algebra.release(v);
    return { pairs, converged: verdict === "converged" && !failure, failure };
  }
}
