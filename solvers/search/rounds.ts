import { columnList } from "../../kernels/block.ts";
import { dense } from "../methods/dense.ts";
import type { Eigensolver } from "../methods/eigensolver.ts";
import { type RitzPairs, splitWhere } from "../numerics/ritz/pairs.ts";
import { rayleighRitz } from "../numerics/ritz/rayleigh-ritz.ts";
import type { Run } from "../numerics/run.ts";
import type { SearchWindow } from "../numerics/window.ts";
import { ATTAINABLE_RESIDUAL } from "../problem/defaults.ts";
import type { Settings } from "../problem/options.ts";
import type { SolveResult } from "../problem/types.ts";
import { choosePlan } from "./choose.ts";
import { isComplete } from "./completeness.ts";

const MOST_FRUITLESS_ROUNDS = 4;

type Verdict = Pick<SolveResult, "status" | "message" | "completeness">;

export interface Findings extends Verdict, Pick<SolveResult, "method" | "parameters"> {
  /** Pairs from in and around the window. */
  readonly pairs: readonly RitzPairs[];
}

/** Runs a method, locks what converged and checks for more, in rounds of growing size, until nothing is left. */
export async function search(
  run: Run,
  window: SearchWindow,
  settings: Settings,
  solvers: readonly Eigensolver[],
): Promise<Findings> {
  const isSettled = window.isSettled.bind(window);
  const isGenuine = window.isGenuine.bind(window);
  let locked: RitzPairs = { values: [], residuals: [], vectors: run.algebra.allocate(run.operator.size, 0) };
  if (
    settings.verify &&
    window.looksEmpty &&
    (await isComplete(run, window, locked.vectors, locked, settings.maxSeconds))
  ) {
    return { ...VERIFIED, method: solvers[0].name, parameters: {}, pairs: [] };
  }

  for (let round = 0, fruitless = 0, candidates = solvers; ; round++) {
    const plan = choosePlan(candidates, { run, settings, window, locked: locked.vectors, index: round });
    const isDense = plan.method === dense.name;
    const finish = (verdict: Verdict, unconverged: RitzPairs[] = []): Findings => ({
      ...verdict,
      method: plan.method,
      parameters: plan.parameters,
      pairs: [locked, ...unconverged],
    });

    run.report({ stage: "solve", expected: window.expectedCount });
    const { pairs, converged, failure } = await plan.execute();
    const before = locked.values.length;
    const [fresh, rest] = splitWhere(pairs, isSettled);
    const [settled, ...loosened] =
      before === 0 || isDense ? [fresh] : splitWhere(await join(run, locked, fresh), isSettled);
    locked = settled;
    const open = [rest, ...loosened].map((each) => splitWhere(each, isGenuine)[0]);
    const worst = Math.max(0, ...open.flatMap(({ residuals }) => residuals)) / window.spectrum.norm;

    const mayHideCopies =
      settings.adaptive &&
      !settings.verify &&
      largestCluster(window, fresh) >= (plan.parameters.blockSize ?? Number.POSITIVE_INFINITY);
    const looksDone = converged && worst === 0 && !mayHideCopies;
    if (looksDone && !isDense && !settings.verify) return finish({ status: "converged", completeness: "skipped" });
    if (looksDone && (isDense || (await isComplete(run, window, locked.vectors, rest, settings.maxSeconds))))
      return finish(VERIFIED);

    fruitless = locked.values.length > before ? 0 : fruitless + 1;
    // A stall shows that the cost models misjudge this problem, so the most robust solver takes over.
    if (!converged) candidates = solvers.slice(0, 1);
    if (fruitless > 0) window.countCrowds();
    const isAtRounding = worst > 0 && worst < ATTAINABLE_RESIDUAL && round > 0 && (fruitless > 0 || round > 2);
    const mayGoOn = settings.adaptive && !isDense && !failure && !isAtRounding && fruitless < MOST_FRUITLESS_ROUNDS;
    if (!mayGoOn) return finish(looksDone ? UNVERIFIED : stoppedShort(worst, failure), open);
  }
}

const VERIFIED: Verdict = { status: "converged", completeness: "passed" };

const UNVERIFIED: Verdict = {
  status: "incomplete",
  completeness: "failed",
  message: "The completeness check could not rule out more eigenvalues. Try a larger blockSize or another method.",
};

function stoppedShort(residual: number, failure: string | undefined): Verdict {
  const where = residual > 0 ? `at a residual of ${residual.toExponential(1)}` : "before it converged";
  const advice =
    residual > 0 && residual < ATTAINABLE_RESIDUAL
      ? "That is the limit of rounding, so raise the tolerance."
      : "Raise maxIterations, the subspace or the degree, or try another method.";
  return {
    status: "not-converged",
    completeness: "skipped",
    message: failure ?? `The solve stagnated ${where}. ${advice}`,
  };
}

/** A block of ℓ vectors can bring out only ℓ copies of an eigenvalue. */
function largestCluster(window: SearchWindow, { values }: RitzPairs): number {
  const inside = values.filter((value) => window.distance(value) === 0);
  const copiesOf = (value: number): number =>
    inside.filter((other) => Math.abs(other - value) <= 100 * window.tolerance).length;
  return inside.reduce((most, value) => Math.max(most, copiesOf(value)), 0);
}

/** One projection on both sets removes the coupling that the errors of the locked vectors leave between them. */
function join(run: Run, locked: RitzPairs, fresh: RitzPairs): Promise<RitzPairs> {
  const vectors = run.algebra.gather(run.operator.size, [...columnList(locked.vectors), ...columnList(fresh.vectors)]);
  run.algebra.release(locked.vectors);
  return rayleighRitz(run, vectors);
}
