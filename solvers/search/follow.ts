import { Declined } from "../numerics/cost.ts";
import type { Run } from "../numerics/run.ts";
import type { Settings } from "../problem/options.ts";
import type { Wanted } from "../problem/selection.ts";
import type { SolveResult } from "../problem/types.ts";
import { type Certified, certify, declinedResult } from "./certify.ts";
import type { Routes } from "./choose.ts";
import type { Route } from "./route.ts";

/** A route may overrun its prediction by this factor, or take as long as the next one would, whichever is more. */
const OVERRUN = 2.5;

/**
 * Follows the first route, and certifies what it finds. "auto" goes on to the next when one overruns its prediction or
 * ends in doubt; a named method does so only when it cannot go on.
 */
export async function followRoutes(run: Run, settings: Settings, wanted: Wanted, routes: Routes): Promise<SolveResult> {
  const isAuto = settings.method === "auto" && settings.adaptive;
  const queue = [...routes];
  let best: Certified | undefined;
  for (let entry = queue.shift(); entry; entry = queue.shift()) {
    const route = typeof entry === "function" ? await entry() : entry;
    // After a result, only a factorisation can do better.
    if (!route || (best && route.kind !== "factorisation")) continue;
    // The route before may have freed it.
    await run.pencil.root?.restore?.();
    const isRetry = routes.indexOf(entry) < 0;
    const rival = queue.find(
      (next): next is Route => typeof next !== "function" && next.seconds <= settings.maxSeconds,
    );
    const limit =
      isAuto && rival && !isRetry ? Math.max(OVERRUN * route.seconds, rival.seconds) : Number.POSITIVE_INFINITY;
    const certified = await run.budget
      .attempt(limit, async () => {
        const first = await certify(run, settings, wanted, await route.follow());
        const sharper = first.isNearMiss && !(isAuto && rival) && (await route.sharpened?.());
        return sharper ? certify(run, settings, wanted, await sharper.follow()) : first;
      })
      .catch((error: unknown) => ({ result: resultIfDeclined(run, settings, error), isCoarse: true }));
    if (!certified && Number.isFinite(limit) && route.kind === "factorisation") queue.push({ ...route });
    if (!certified) continue;
    if (!isAuto || (certified.result.status === "converged" && !certified.isCoarse))
      return withWarnings(run, certified);
    if (!best || rank(certified) >= rank(best)) best = certified;
  }
  if (best) return withWarnings(run, best);
  return declinedResult(
    run,
    settings,
    "No method has room for this many eigenpairs. Narrow the interval, or use slices.",
  );
}

function rank({ result }: Certified): number {
  return result.status === "converged" ? 2 : Math.min(1, result.eigenvalues.length);
}

/** The counters go on after a route that is given up, and only the chosen result's warning counts. */
function withWarnings(run: Run, { result, warning }: Certified): SolveResult {
  if (warning) run.warn(warning);
  return { ...result, matvecs: run.operator.matvecs, work: { ...run.operator.work } };
}

/** Any other error is thrown again. */
export function resultIfDeclined(run: Run, settings: Settings, error: unknown): SolveResult {
  if (!(error instanceof Declined)) throw error;
  return declinedResult(run, settings, error.message);
}
