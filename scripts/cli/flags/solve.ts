import type { InferredOptionTypes } from "yargs";
import type { SliceSettings } from "../../../jobs/slices/job.ts";
import { methodNames } from "../../../solvers/methods/registry.ts";
import { DEFAULTS } from "../../../solvers/problem/defaults.ts";
import { choiceFlag, integerFlag, positiveFlag } from "./numbers.ts";
import { laplacianFrom, type ProblemFlags, pairFlag, type RunFlags } from "./solver.ts";

export const solveFlags = {
  method: choiceFlag("method", `Eigensolver (default ${DEFAULTS.method})`, methodNames()),
  tol: positiveFlag("tol", `Bound on the relative residuals (default ${DEFAULTS.tolerance})`),
  slices: integerFlag("slices", "Parts to cut the interval into (default: from the estimated count)"),
  verify: { type: "boolean", describe: "Check that no eigenvalue is missing; --no-verify skips it" },
  "max-seconds": positiveFlag(
    "max-seconds",
    `Give up at the start if a longer solve is predicted (default ${DEFAULTS.maxSeconds})`,
  ),
} as const;

export const tuningFlags = {
  adaptive: { type: "boolean", describe: "--no-adaptive runs the method once, with exactly the sizes given" },
  "max-iterations": integerFlag(
    "max-iterations",
    `Restarts allowed (default ${DEFAULTS.ssRrIterations}, or ${DEFAULTS.lanczosRestarts} for lanczos)`,
  ),
  "block-size": integerFlag("block-size", "ℓ, the columns filtered at once"),
  subspace: integerFlag("subspace", "Dimension of the search space"),
  degree: integerFlag("degree", "d, the degree of the polynomial filter (cj, lanczos)"),
  "degree-rule": pairFlag("degree-rule", "D K: take d from the paper's rule (cj)", (D, K) => ({ D, K })),
  moments: integerFlag("moments", "M, the number of moments (cj, contour)"),
  basis: choiceFlag("basis", "Moment basis (cj, contour)", ["monomial", "scaled", "chebyshev"]),
  damping: choiceFlag("damping", "Damping of the series (cj)", ["jackson", "kaiser"]),
  nodes: integerFlag("nodes", `Quadrature nodes, an even number (contour; default ${DEFAULTS.nodes})`),
  "node-placement": choiceFlag("node-placement", "Place of the nodes (contour)", ["midpoint", "axis"]),
  aspect: positiveFlag("aspect", `Height of the ellipse over its width (contour; default ${DEFAULTS.aspect})`),
  refine: { type: "boolean", describe: "Refine the Ritz vectors; --no-refine leaves them as they are (cj, contour)" },
  "stall-iterations": integerFlag("stall-iterations", "Stop after this many iterations without progress (cj, contour)"),
} as const;

export function settingsFrom(
  flags: InferredOptionTypes<typeof solveFlags & typeof tuningFlags> & RunFlags & Partial<ProblemFlags>,
): SliceSettings {
  const { method, slices, verify, adaptive, subspace, degree, moments, basis, damping, nodes, aspect, refine } = flags;
  return {
    ...{ method, slices, verify, adaptive, subspace, degree, moments, basis, damping, nodes, aspect, refine },
    hertz: flags.hertz,
    laplacian: laplacianFrom(flags),
    productsOnly: flags["products-only"],
    seed: flags.seed,
    backend: flags.backend,
    bounds: flags.bounds,
    tolerance: flags.tol,
    maxSeconds: flags["max-seconds"],
    maxIterations: flags["max-iterations"],
    stallIterations: flags["stall-iterations"],
    blockSize: flags["block-size"],
    degreeRule: flags["degree-rule"],
    nodePlacement: flags["node-placement"],
  };
}
