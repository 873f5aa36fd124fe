/** The best plan of the methods that need the same thing. */
import { factorSeconds } from "../../kernels/factor/ldl.ts";
import type { Method, Plan, Request } from "../methods/method.ts";
import { FOR_SMALL_PROBLEMS } from "../methods/registry.ts";
import { Declined } from "../numerics/budget.ts";
import { cheapest } from "../numerics/cost.ts";
import { needing, whyTooGraded } from "./usable.ts";

/** Factorisations that even a small solve takes. */
const LEAST_FACTORISATIONS = 3;

export interface Choice extends Plan {
  readonly method: Method;
}

export function fits({ context }: Request, { bytes }: Plan): boolean {
  return bytes <= context.algebra.availableBytes();
}

/** The quickest of the plans that fit in memory, or of all if none does. */
export async function cheapestPlan(request: Request, methods: readonly Method[]): Promise<Choice> {
  const choices: Choice[] = [];
  for (const method of methods) choices.push({ ...(await method.plan(request)), method });
  const fitting = choices.length > 1 ? choices.filter((choice) => fits(request, choice)) : [];
  return cheapest(fitting.length > 0 ? fitting : choices);
}

export function planByProducts(request: Request, methods: readonly Method[]): Promise<Choice> {
  const obstacle = whyTooGraded(request);
  return obstacle ? Promise.reject(new Declined(obstacle)) : cheapestPlan(request, needing(methods, "products"));
}

/** Undefined if no method factorises, or if the factorisations alone would take longer than `mostSeconds`. */
export async function planByFactor(
  request: Request,
  methods: readonly Method[],
  mostSeconds = Number.POSITIVE_INFINITY,
): Promise<Choice | undefined> {
  const { algebra, pencil, report } = request.context;
  const factorising = needing(methods, "factor");
  if (factorising.length === 0) return undefined;
  report({ stage: "analyse" });
  const perFlop = factorSeconds(algebra.kernels, { flops: 1e15, entries: 0 }, 0).factor / 1e15;
  const factor = await pencil.analysis(mostSeconds / LEAST_FACTORISATIONS / perFlop);
  return factor && cheapestPlan({ ...request, factor }, factorising);
}

export function planByDenseMatrix(request: Request, methods: readonly Method[]): Promise<Choice> {
  return cheapestPlan(request, [FOR_SMALL_PROBLEMS, ...needing(methods, "dense matrix")]);
}
