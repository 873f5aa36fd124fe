/** The choice that "auto" makes. Neither the analysis nor the survey may cost much beside the route that makes it needless. */
import { dense } from "../methods/dense.ts";
import type { Request } from "../methods/eigensolver.ts";
import type { Methods } from "../methods/registry.ts";
import { SURVEY_SHARE } from "../numerics/budget.ts";
import { costModel, Declined, typicalSeconds } from "../numerics/cost.ts";
import { arcOf, mapOf } from "../numerics/spectrum/map.ts";
import { isRanking } from "../problem/selection.ts";
import { routeByFilters } from "./by-filters.ts";
import { directRoute, routeByFactorising } from "./direct-routes.ts";
import type { Route } from "./route.ts";

/** Beside a route that takes this many times as long, an analysis is worth making even if it is likely to be in vain. */
const NEGLIGIBLE_ANALYSIS = 20;
/** The code of the survey and the plans costs this much the first time it runs. */
const SURVEY_START_SECONDS = 0.015;

/** The routes that it has worked out, the quickest first. There is one at least. */
export async function weigh(rough: Request, methods: Methods): Promise<Route[]> {
  const { run, settings } = rough;
  const hope = await hopefulFilters(rough);
  const rivalsWithin = (count: number, seconds: number): Promise<Route[]> =>
    directRivals(isRanking(rough.wanted) ? rough : { ...rough, count }, methods, seconds);
  for (let allowed = hope.seconds + SURVEY_START_SECONDS; ; allowed *= 8) {
    const rivals = await rivalsWithin(hope.count, allowed);
    const best = rivals.at(0)?.seconds ?? Number.POSITIVE_INFINITY;
    if (best <= Math.max(allowed, run.budget.foreseen)) return rivals;
    const isLast = best <= 8 * allowed || allowed > settings.maxSeconds || methods.factorising.length === 0;
    const limit = isLast ? SURVEY_SHARE * best : Math.max(SURVEY_SHARE * 8 * allowed, 0.05);
    const filters = await run.budget
      .attempt(limit, () => routeByFilters(rough, methods.filters))
      .catch((error: unknown) => {
        if (error instanceof Declined && (best <= settings.maxSeconds || !isLast)) return undefined;
        throw error;
      });
    if (filters) return quickestFirst([filters, ...(await rivalsWithin(filters.count, filters.seconds))]);
    if (isLast) return rivals;
  }
}

function quickestFirst(routes: Route[]): Route[] {
  return routes.sort((a, b) => a.seconds - b.seconds);
}

/** The direct routes that fit in memory, without a factorisation that looks as if it would take longer than `seconds`. */
async function directRivals(request: Request, { factorising }: Methods, seconds: number): Promise<Route[]> {
  const diagonalising = directRoute(dense, request);
  const limit = Math.min(seconds, diagonalising.seconds);
  const mayPay = factorising.filter((method) => {
    const factor = request.run.pencil.analyser()?.guess();
    if (!factor || limit > NEGLIGIBLE_ANALYSIS * factor.analysisSeconds) return true;
    return factor.analysisSeconds + method.plan({ ...request, factor }).seconds < limit;
  });
  const routes = [diagonalising, await routeByFactorising(request, mayPay, limit)];
  return quickestFirst(routes.flatMap((route) => (route?.fits ? [route] : [])));
}

/**
 * What the filters would take if the eigenvalues were spread evenly in θ, or as in a 2D mesh at an end. Where the glance
 * shows a crowd at that end, they thin out towards it at best as in a 3D mesh.
 */
async function hopefulFilters({ run, wanted }: Request): Promise<{ count: number; seconds: number }> {
  const { size } = run.pencil;
  const { values, residuals, weights } = await run.pencil.glance();
  const map = mapOf([values[0] - residuals[0], values[1] + residuals[1]]);
  const arc = isRanking(wanted) ? undefined : arcOf(map, wanted);
  const isAtEnd = isRanking(wanted)
    ? Math.abs(Math.max(wanted.centre, wanted.domain[0])) === Number.POSITIVE_INFINITY
    : arc?.[0] === 0 || arc?.[1] === Math.PI;
  const power = isAtEnd ? 2 : 1;
  const count = isRanking(wanted) ? wanted.count : size * (((arc?.[1] ?? 0) - (arc?.[0] ?? 0) || 0) / Math.PI) ** power;
  const part = Math.min(1, Math.max(count, 24) / size);
  let width = power * Math.PI * part ** (1 / power);
  if (isAtEnd && isRanking(wanted)) {
    const end = Number(wanted.centre > 0);
    const [from, to] = arcOf(map, end ? [values[1], wanted.centre] : [wanted.centre, values[0]]);
    if (weights[end] > 8 * part && to > from)
      width = Math.min(width, 2 * (to - from) * Math.cbrt((2 * part) / weights[end]));
  }
  const slices = Math.ceil((count + 1) / 400);
  return {
    count: Math.ceil(count),
    seconds: slices * typicalSeconds(costModel(run, true), count / slices, width / slices),
  };
}
