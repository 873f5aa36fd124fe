import { InputError } from "../../matrix/errors.ts";
import { dense } from "../methods/dense.ts";
import { candidateMethods, type Methods } from "../methods/registry.ts";
import { checkStartBlock } from "../methods/start-block.ts";
import type { Run } from "../numerics/run.ts";
import type { Settings } from "../problem/options.ts";
import { isRanking, type Wanted } from "../problem/selection.ts";
import { gradingHindrance, routeByFilters } from "./by-filters.ts";
import { type DirectRoute, directRoute, routeByFactorising } from "./direct-routes.ts";
import type { Route } from "./route.ts";
import { weigh } from "./weigh.ts";

/** Up to this order, a filter method hands over to the dense solver. */
const TINY_ORDER = 64;

/** The routes to try, in order. One that is not yet worked out is a function, which may find that there is none. */
export type Routes = (Route | (() => Promise<Route | undefined>))[];

/** Surveys the problem as far as the choice needs, and puts first the route that should be quickest, or is `chosen`. */
export async function chooseRoutes(
  run: Run,
  settings: Settings,
  wanted: Wanted,
  chosen?: Route["kind"],
): Promise<[Route, ...Routes]> {
  const methods = usableMethods(run, settings, wanted);
  const request = { run, settings, wanted, count: isRanking(wanted) ? wanted.count : 24 };
  const factorising = (): Promise<DirectRoute | undefined> => routeByFactorising(request, methods.factorising);
  const mayBeDense = settings.adaptive && methods.filters.length > 0;
  if (mayBeDense && run.pencil.size <= TINY_ORDER) return [directRoute(dense, request), factorising];
  if (
    methods.filters.length === 0 ||
    (methods.factorising.length > 0 && (chosen === "factorisation" || !suitsFilters(run, wanted)))
  ) {
    const route = await factorising();
    if (route && (route.fits || methods.filters.length === 0)) return [route];
  }
  if (settings.method === "auto" && settings.adaptive && !chosen) {
    const [first, ...rest] = await weigh(request, methods);
    return [first, ...rest, ...([first, ...rest].some(({ kind }) => kind === "factorisation") ? [] : [factorising])];
  }
  return [
    await routeByFilters(request, methods.filters),
    ...(mayBeDense ? [factorising, directRoute(dense, request)] : []),
  ];
}

/** Refuses what no method that is allowed can solve. */
function usableMethods({ pencil }: Run, settings: Settings, wanted: Wanted): Methods {
  const { filters, factorising } = candidateMethods(settings);
  checkStartBlock(settings.startBlock ?? [], pencil.size);
  if (isRanking(wanted) && wanted.count > pencil.size) {
    const [has, asked] = [pencil.size / pencil.copies, wanted.count / pencil.copies];
    throw new InputError(`The matrix has only ${has} eigenvalues, so ${asked} cannot be found.`);
  }
  if (isRanking(wanted) && !settings.adaptive && filters.length > 0) {
    throw new InputError("A solve with adaptive: false needs an interval, not a number of eigenvalues.");
  }
  const usable = { filters: pencil.root?.isSingular ? [] : filters, factorising: pencil.stored ? factorising : [] };
  if (usable.filters.length + usable.factorising.length > 0) return usable;
  throw new InputError(
    filters.length > 0
      ? 'The mass matrix is singular. Only the method "shift-invert" takes that, and it factorises a stored matrix.'
      : `The method ${settings.method} factorises the matrix, so it needs a stored one, not an operator.`,
  );
}

/** With a mass that is factorised anyway, each product costs as much as a solve. */
function suitsFilters(run: Run, wanted: Wanted): boolean {
  const { root } = run.pencil;
  return (!root || root.diagonal !== undefined) && gradingHindrance(run, wanted) === undefined;
}
