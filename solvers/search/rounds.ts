import { columnList } from "../../kernels/block.ts";
import { InputError } from "../../matrix/errors.ts";
import { type FilterMethod, reachOf, type Solution } from "../methods/eigensolver.ts";
import { PlanDropped } from "../numerics/budget.ts";
import { errorBounds, fromStandardForm } from "../numerics/eigenpairs.ts";
import { type RitzPairs, splitWhere } from "../numerics/ritz/pairs.ts";
import { rayleighRitz } from "../numerics/ritz/rayleigh-ritz.ts";
import type { Run } from "../numerics/run.ts";
import { contains } from "../numerics/spectrum/map.ts";
import type { SearchWindow } from "../numerics/window.ts";
import { ATTAINABLE_RESIDUAL } from "../problem/defaults.ts";
import type { Settings } from "../problem/options.ts";
import { admitRound, chooseRound, type RoundPlan } from "./choose-round.ts";
import { isComplete } from "./completeness.ts";

const MOST_FRUITLESS_ROUNDS = 4;

type Ending = Pick<Solution, "status" | "message" | "completeness" | "checkedBy">;

const VERIFIED: Ending = { status: "converged", completeness: "passed", checkedBy: "probes" };
const UNCHECKED: Ending = { status: "converged", completeness: "skipped" };
const UNVERIFIED: Ending = {
  status: "incomplete",
  completeness: "failed",
  checkedBy: "probes",
  message: "The completeness check could not rule out more eigenvalues. Try a larger blockSize or another method.",
};

/** Runs a filter method, locks what converged and checks for more, in rounds of growing size, until nothing is left. */
export class Rounds {
  private readonly run: Run;
  private readonly settings: Settings;
  private readonly window: SearchWindow;
  private methods: readonly FilterMethod[];
  private locked: RitzPairs;
  /** The pairs of the last round that are true but short of the tolerance. */
  private open: RitzPairs[] = [];
  private fruitless = 0;

  constructor(run: Run, settings: Settings, window: SearchWindow, methods: readonly FilterMethod[]) {
    this.run = run;
    this.settings = settings;
    this.window = window;
    this.methods = methods;
    this.locked = { values: [], residuals: [], vectors: run.algebra.allocate(run.operator.size, 0) };
  }

  async search(): Promise<Solution> {
    if (this.settings.verify && this.window.looksEmpty && (await this.isComplete(this.locked))) {
      return this.finish(VERIFIED, { method: this.methods[0].name, parameters: {} });
    }
    for (let index = 0; ; index++) {
      const plan = this.plan(index);
      const ending = await this.play(plan, index);
      if (ending) return this.finish(ending, plan);
    }
  }

  private plan(index: number): RoundPlan {
    const { run, settings, window } = this;
    const round = { run, settings, window, locked: this.locked.vectors, index };
    const plan = chooseRound(this.methods, round);
    if (!plan && settings.adaptive) throw new PlanDropped();
    if (!plan) {
      const advice = "Ask for a smaller one, or leave adaptive on.";
      throw new InputError(`The subspace would pass the order of the matrix, ${run.operator.size}. ${advice}`);
    }
    admitRound(round, plan);
    run.report({ stage: "solve", expected: window.expectedCount, expectedSeconds: plan.seconds });
    return plan;
  }

  /** Undefined if another round is to follow. */
  private async play(plan: RoundPlan, index: number): Promise<Ending | undefined> {
    const { settings, window } = this;
    const { pairs, converged, failure } = await plan.execute();
    const before = this.locked.values.length;
    const [fresh, rest] = splitWhere(pairs, (value, residual) => window.isSettled(value, residual));
    const worst = await this.lock(fresh, rest);

    const looksDone = converged && worst === 0 && !this.mayHideCopies(plan, fresh);
    if (looksDone && !settings.verify) return UNCHECKED;
    if (looksDone && (await this.isComplete(rest))) return VERIFIED;

    this.fruitless = this.locked.values.length > before ? 0 : this.fruitless + 1;
    // A stall shows that the cost models misjudge this problem, so the most robust method takes over.
    if (!converged) this.methods = this.methods.slice(0, 1);
    if (this.fruitless > 0) window.countCrowds();
    if (settings.adaptive && !failure && !this.isStuck(worst, index)) return undefined;
    return looksDone ? UNVERIFIED : stoppedShort(worst, failure);
  }

  /** Adds the fresh pairs to the locked ones, and returns the largest relative residual of those that stay open. */
  private async lock(fresh: RitzPairs, rest: RitzPairs): Promise<number> {
    const { run, window } = this;
    const [locked, ...loosened] =
      this.locked.values.length === 0
        ? [fresh]
        : splitWhere(await join(run, this.locked, fresh), (value, residual) => window.isSettled(value, residual));
    this.locked = locked;
    this.open = [rest, ...loosened].map(
      (each) => splitWhere(each, (value, residual) => window.isGenuine(value, residual))[0],
    );
    return Math.max(0, ...this.open.flatMap(({ residuals }) => residuals)) / window.spectrum.norm;
  }

  private isComplete(neighbours: RitzPairs): Promise<boolean> {
    return isComplete(this.run, this.window, this.locked.vectors, neighbours, this.settings.maxSeconds);
  }

  /** Without the check, a cluster that fills the block is the only sign of more. */
  private mayHideCopies({ parameters: { blockSize } }: RoundPlan, fresh: RitzPairs): boolean {
    const { adaptive, verify } = this.settings;
    return adaptive && !verify && blockSize !== undefined && largestCluster(this.window, fresh) >= blockSize;
  }

  private isStuck(worst: number, index: number): boolean {
    const isAtRounding = worst > 0 && worst < ATTAINABLE_RESIDUAL && index > 0 && (this.fruitless > 0 || index > 2);
    return isAtRounding || this.fruitless >= MOST_FRUITLESS_ROUNDS;
  }

  private async finish(
    ending: Ending,
    { method, parameters }: Pick<Solution, "method" | "parameters">,
  ): Promise<Solution> {
    const { ends, spectrum } = this.window;
    const found = ending.status === "converged" ? [this.locked] : [this.locked, ...this.open];
    const pairs = await fromStandardForm(this.run, found, (value) => contains(ends, value), spectrum.norm);
    const bounds = errorBounds(pairs, ending === VERIFIED ? ends : undefined);
    const norm = spectrum.isZero ? 0 : spectrum.norm;
    return { ...ending, method, parameters, pairs, errorBounds: bounds, norm, clearance: reachOf(ends) };
  }
}

function stoppedShort(residual: number, failure: string | undefined): Ending {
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
