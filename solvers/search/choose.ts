import { factorSeconds } from "../../kernels/factor/ldl.ts";
import { InputError } from "../../matrix/errors.ts";
import { requireMemory } from "../../matrix/memory.ts";
import { dense } from "../methods/dense.ts";
import type { DirectMethod, Request } from "../methods/eigensolver.ts";
import { candidateMethods, type Methods } from "../methods/registry.ts";
import { checkStartBlock } from "../methods/start-block.ts";
import { cheapest, costModel, Declined, tooCostly, typicalSeconds } from "../numerics/cost.ts";
import type { Run } from "../numerics/run.ts";
import { arcOf, mapOf } from "../numerics/spectrum/map.ts";
import type { Settings } from "../problem/options.ts";
import { isRanking, type Wanted } from "../problem/selection.ts";
import { gradingHindrance, routeByFilters } from "./by-filters.ts";
import type { Route } from "./route.ts";
import { cutByInertia } from "./slicing/by-inertia.ts";

/** Up to this order, a filter method hands over to the dense solver. */
const TINY_ORDER = 64;
/** A survey that takes more than this part of another route's time has shown that the filters would lose. */
const SURVEY_SHARE = 0.25;
/** Factorisations that even a small solve takes. */
const LEAST_FACTORISATIONS = 3;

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
  if (settings.method === "auto" && settings.adaptive && !chosen) return weigh(request, methods);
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

/** For "auto". Neither the analysis nor the survey may cost much beside the route that makes it needless. */
async function weigh(rough: Request, methods: Methods): Promise<[Route, ...Routes]> {
  const { run } = rough;
  const hope = await hopefulFilters(rough);
  const rivalsFor = async (count: number, seconds: number): Promise<Route[]> => {
    const diagonalising = directRoute(dense, { ...rough, count });
    const limit = Math.min(seconds, diagonalising.seconds);
    const routes = [diagonalising, await routeByFactorising({ ...rough, count }, methods.factorising, limit)];
    return routes.flatMap((route) => (route?.fits ? [route] : [])).sort((a, b) => a.seconds - b.seconds);
  };
  const factorising = (): Promise<Route | undefined> => routeByFactorising(rough, methods.factorising);
  const inOrder = ([first, ...rest]: Route[]): [Route, ...Routes] =>
    [first, ...rest].some(({ kind }) => kind === "factorisation") ? [first, ...rest] : [first, ...rest, factorising];

  for (let allowed = hope.seconds; ; allowed *= 8) {
    const rivals = await rivalsFor(hope.count, allowed);
    const best = rivals.at(0)?.seconds ?? Number.POSITIVE_INFINITY;
    if (best <= allowed) return inOrder(rivals);
    const isLast = best <= 8 * allowed || allowed > rough.settings.maxSeconds || methods.factorising.length === 0;
    const limit = isLast ? SURVEY_SHARE * best : Math.max(SURVEY_SHARE * 8 * allowed, 0.05);
    const filters = await run.budget
      .attempt(limit, () => routeByFilters(rough, methods.filters))
      .catch((error: unknown) => {
        if (error instanceof Declined && (best <= rough.settings.maxSeconds || !isLast)) return undefined;
        throw error;
      });
    if (filters) {
      const routes = [filters, ...(await rivalsFor(filters.count, filters.seconds))];
      return inOrder(routes.sort((a, b) => a.seconds - b.seconds));
    }
    if (isLast) return inOrder(rivals);
  }
}

/** What the filters would take if the eigenvalues were spread evenly in θ, or as in a 2D mesh at an end. */
async function hopefulFilters({ run, wanted }: Request): Promise<{ count: number; seconds: number }> {
  const { size } = run.pencil;
  const { values, residuals } = await run.pencil.glance();
  const arc = isRanking(wanted)
    ? undefined
    : arcOf(mapOf([values[0] - residuals[0], values[1] + residuals[1]]), wanted);
  const isAtEnd = isRanking(wanted)
    ? Math.abs(Math.max(wanted.centre, wanted.domain[0])) === Number.POSITIVE_INFINITY
    : arc?.[0] === 0 || arc?.[1] === Math.PI;
  const power = isAtEnd ? 2 : 1;
  const count = isRanking(wanted) ? wanted.count : size * (((arc?.[1] ?? 0) - (arc?.[0] ?? 0) || 0) / Math.PI) ** power;
  const width = power * Math.PI * Math.min(1, Math.max(count, 24) / size) ** (1 / power);
  const slices = Math.ceil((count + 1) / 400);
  return { count: Math.ceil(count), seconds: slices * typicalSeconds(costModel(run), count / slices, width / slices) };
}

type DirectRoute = Route & { readonly fits: boolean };

/** Undefined if the factorisations alone would take longer than `mostSeconds`. */
async function routeByFactorising(
  request: Request,
  methods: readonly DirectMethod[],
  mostSeconds = Number.POSITIVE_INFINITY,
): Promise<DirectRoute | undefined> {
  const { algebra, pencil, report } = request.run;
  if (methods.length === 0) return undefined;
  report({ stage: "analyse" });
  const perFlop = factorSeconds(algebra.kernels, { flops: 1e15, entries: 0 }, 0).factor / 1e15;
  const analysis = await pencil.analysis(mostSeconds / LEAST_FACTORISATIONS / perFlop);
  return analysis && cheapest(methods.map((method) => directRoute(method, { ...request, analysis })));
}

function directRoute(method: DirectMethod, request: Request): DirectRoute {
  const { run, settings, count } = request;
  const { seconds, vectors, execute } = method.plan(request);
  const bytes = 8 * run.pencil.size * vectors;
  return {
    ...{ kind: method === dense ? "dense" : "factorisation", seconds, count },
    fits: bytes <= run.algebra.availableBytes(),
    cut: async (attempt) => (method === dense ? undefined : cutByInertia(request, attempt)),
    follow(): ReturnType<Route["follow"]> {
      if (method === dense) requireMemory(bytes, "This solve", "Narrow the interval, or use more slices.");
      if (seconds > settings.maxSeconds) throw tooCostly(seconds, settings.maxSeconds, undefined);
      run.report({ expectedSeconds: seconds });
      return execute();
    },
  };
}
