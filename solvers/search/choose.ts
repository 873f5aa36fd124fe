import { InputError } from "../../matrix/errors.ts";
import { availableBytes, requireMemory } from "../../matrix/memory.ts";
import { dense } from "../methods/dense.ts";
import type { Eigensolver, Plan, Round } from "../methods/eigensolver.ts";
import { cheapest, TooCostly } from "../numerics/cost.ts";

export type NamedPlan = Plan & { readonly method: string };

function planOf(solver: Eigensolver, round: Round): NamedPlan {
  return { ...solver.plan(round), method: solver.name };
}

/** The cheapest plan that fits. A search space that nears the whole space gives way to the dense solver. */
export function choosePlan(solvers: readonly Eigensolver[], round: Round): NamedPlan {
  const { run, settings, locked } = round;
  const { size } = run.operator;
  const room = settings.adaptive ? 0.6 * size : size;
  const plans = solvers
    .map((solver) => planOf(solver, round))
    .filter(
      ({ method, parameters }) =>
        method === dense.name ||
        locked.columns + parameters.subspace <= Math.min(room, size - (parameters.blockSize ?? 0)),
    );
  if (settings.adaptive && (plans.length === 0 || settings.method === "auto")) plans.push(planOf(dense, round));
  if (plans.length === 0)
    throw new InputError(
      `The subspace would pass the order of the matrix, ${size}. Ask for a smaller one, or leave adaptive on.`,
    );

  const bytesOf = ({ vectors }: Plan): number => 8 * size * (vectors + 2 * locked.columns);
  const available = availableBytes();
  const fitting = plans.filter((plan) => bytesOf(plan) <= available);
  if (fitting.length === 0) {
    requireMemory(Math.min(...plans.map(bytesOf)), "This solve", "Narrow the interval, or use more slices.");
  }
  const plan = cheapest(fitting.length > 0 ? fitting : plans);
  if (plan.seconds > settings.maxSeconds)
    throw new TooCostly(plan.seconds, settings.maxSeconds, plan.parameters.degree);
  if (plan.method !== dense.name) warnOfChanges(round, plan);
  return plan;
}

function warnOfChanges({ run, settings }: Round, { parameters }: Plan): void {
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
