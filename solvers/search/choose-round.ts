import { requireMemory } from "../../matrix/memory.ts";
import type { FilterMethod, Plan, Round, RoundResult } from "../methods/eigensolver.ts";
import { cheapest, tooCostly } from "../numerics/cost.ts";

export type RoundPlan = Plan<RoundResult> & { readonly method: string };

/** The cheapest plan for a round, of those that fit in memory if any does. None if each would near the whole space. */
export function chooseRound(methods: readonly FilterMethod[], round: Round): RoundPlan | undefined {
  const { run, settings, locked } = round;
  const { size } = run.operator;
  const room = settings.adaptive ? 0.6 * size : size;
  const plans = methods
    .map((method) => ({ ...method.plan(round), method: method.name }))
    .filter(
      ({ parameters }) => locked.columns + parameters.subspace <= Math.min(room, size - (parameters.blockSize ?? 0)),
    );
  const available = run.algebra.availableBytes();
  const fitting = plans.filter((plan) => bytesOf(round, plan) <= available);
  return plans.length === 0 ? undefined : cheapest(fitting.length > 0 ? fitting : plans);
}

function bytesOf({ run, locked }: Round, { vectors }: RoundPlan): number {
  return 8 * run.operator.size * (vectors + 2 * locked.columns);
}

/** Stops a plan that would take too much memory or time, and tells where it departs from the sizes asked for. */
export function admitRound(round: Round, plan: RoundPlan): void {
  const { run, settings } = round;
  run.budget.require(plan.seconds);
  requireMemory(bytesOf(round, plan), "This solve", "Narrow the interval, or use more slices.");
  if (plan.seconds > settings.maxSeconds) throw tooCostly(plan.seconds, settings.maxSeconds, plan.parameters.degree);
  warnOfChanges(round, plan);
}

function warnOfChanges({ run, settings }: Round, { parameters }: RoundPlan): void {
  for (const name of ["subspace", "blockSize"] as const) {
    const [asked, used] = [settings[name], parameters[name]];
    // Rounding the subspace up to whole blocks is no news.
    const allowance = name === "subspace" ? Math.max(parameters.blockSize ?? 0, parameters.moments ?? 0) : 0;
    if (asked && used && used > asked + allowance)
      run.warn(`A ${name} of ${asked} is too small for this interval, so it was enlarged.`);
  }
  if (settings.degree && parameters.degree && parameters.degree < settings.degree) {
    run.warn(`Degree ${settings.degree} is too high for this method, so ${parameters.degree} is used.`);
  }
}
