import { factorSeconds } from "../../kernels/factor/ldl.ts";
import { requireMemory } from "../../matrix/memory.ts";
import { dense } from "../methods/dense.ts";
import type { DirectMethod, Request } from "../methods/eigensolver.ts";
import { cheapest, tooCostly } from "../numerics/cost.ts";
import type { Route } from "./route.ts";
import { cutByInertia } from "./slicing/by-inertia.ts";

/** Factorisations that even a small solve takes. */
const LEAST_FACTORISATIONS = 3;

export type DirectRoute = Route & { readonly fits: boolean };

/** Undefined if the factorisations alone would take longer than `mostSeconds`. */
export async function routeByFactorising(
  request: Request,
  methods: readonly DirectMethod[],
  mostSeconds = Number.POSITIVE_INFINITY,
): Promise<DirectRoute | undefined> {
  const { algebra, pencil, report } = request.run;
  if (methods.length === 0) return undefined;
  report({ stage: "analyse" });
  const perFlop = factorSeconds(algebra.kernels, { flops: 1e15, entries: 0 }, 0).factor / 1e15;
  const factor = await pencil.analysis(mostSeconds / LEAST_FACTORISATIONS / perFlop);
  return factor && cheapest(methods.map((method) => directRoute(method, { ...request, factor })));
}

export function directRoute(method: DirectMethod, request: Request): DirectRoute {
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
