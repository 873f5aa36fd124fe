/** The plans to try for a request, in order. */
import { InputError } from "../../runtime/errors.ts";
import type { Method, Request } from "../methods/method.ts";
import { isRanking } from "../problem/selection.ts";
import type { SlicePlan } from "../slicing/plan.ts";
import { type Choice, cheapestPlan, fits, planByDenseMatrix, planByFactor, planByProducts } from "./price.ts";
import { needing, usableMethods, whyTooGraded } from "./usable.ts";
import { weigh } from "./weigh.ts";

/** Up to this order, diagonalising takes the place of products. */
const TINY_ORDER = 64;

/** A fall-back that is not yet worked out is a function, which may find that there is none. */
export type Choices = [Choice, ...(Choice | (() => Promise<Choice | undefined>))[]];

/** Surveys the problem as far as the choice needs. A slice keeps to the `route` that was chosen for the whole. */
export async function choosePlans(request: Request, route?: SlicePlan["route"]): Promise<Choices> {
  const methods = usableMethods(request);
  if (!request.settings.adaptive) return [await fixedPlan(request, methods)];
  const byFactor = (): Promise<Choice | undefined> => planByFactor(request, methods);
  const byDenseMatrix = (): Promise<Choice> => planByDenseMatrix(request, methods);

  const hasProducts = needing(methods, "products").length > 0;
  if (!hasProducts || route === "factorisation" || !suitsProducts(request)) {
    const choice = await byFactor();
    if (choice && (!hasProducts || fits(request, choice))) return [choice];
  }
  if (!hasProducts) return [await cheapestPlan(request, methods)];
  if (request.context.pencil.size <= TINY_ORDER) return [await byDenseMatrix(), byFactor];
  if (request.settings.method === "auto" && !route) return [...(await weigh(request, methods)), byFactor];
  return [await planByProducts(request, methods), byFactor, byDenseMatrix];
}

/** With a mass that is factorised anyway, each product costs as much as a solve. */
function suitsProducts(request: Request): boolean {
  const { root } = request.context.pencil;
  return (!root || root.diagonal !== undefined) && whyTooGraded(request) === undefined;
}

/** The paper's run: one method, once, in one piece. */
async function fixedPlan(request: Request, methods: readonly Method[]): Promise<Choice> {
  const method = methods.find(({ planFixed }) => planFixed) ?? methods[0];
  if (method.planFixed) {
    if (isRanking(request.wanted))
      throw new InputError("A solve with adaptive: false needs an interval, not a number of eigenvalues.");
    return { ...(await method.planFixed(request)), method };
  }
  request.context.warn(
    `The method ${method.name} has no run of fixed size, so adaptive: false only turns slicing off.`,
  );
  return { ...((await planByFactor(request, [method])) ?? (await cheapestPlan(request, [method]))), cut: undefined };
}
