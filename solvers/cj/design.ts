import { fromColumns } from "../../kernels/block.ts";
import { cheapest, costModel } from "../cost.ts";
import { DEFAULTS } from "../defaults.ts";
import type { Problem } from "../eigensolver.ts";
import { jacksonFactors, kaiserFactors } from "../filters/damping.ts";
import { momentCoefficients } from "../filters/moments.ts";
import type { Series } from "../operator.ts";
import { widen } from "../spectrum/map.ts";
import { chooseShape, type Shape } from "../ssrr/shape.ts";
import { paperDegree } from "./degree.ts";

/** Two passes of a Kaiser window with this β reach 1e-12. */
const KAISER_BETA = Number(process.env.KB ?? 14);
/** Below this degree × arc width, the filter's edges take up most of the window. */
const LEAST_SHARPNESS = 40;

export interface Design extends Shape {
  readonly degree: number;
  /** Absent for Jackson damping. */
  readonly kaiserBeta?: number;
  readonly seconds: number;
}

/** The paper's rule for Jackson damping; for the Kaiser window, the degree and M that the cost model prefers. */
export function designFilter(problem: Problem): Design {
  const { settings, target } = problem;
  if ((settings.damping ?? (settings.degreeRule ? "jackson" : "kaiser")) === "jackson") return jacksonDesign(problem);
  const width = target.arc[1] - target.arc[0];
  if (settings.degree) return kaiserDesign(problem, settings.degree);
  if (target.expectedCount === undefined) return kaiserDesign(problem, Math.ceil((2 * LEAST_SHARPNESS) / width));
  // A density of high degree means a crowd near an end, which may pay for a sharper filter.
  const degrees = [Math.ceil(LEAST_SHARPNESS / width)];
  while (degrees[degrees.length - 1] < 8 * target.density.degree)
    degrees.push(Math.ceil(Math.SQRT2 * degrees[degrees.length - 1]));
  if (process.env.KS) return kaiserDesign(problem, Math.ceil(Number(process.env.KS) / width));
  return cheapest(degrees.map((degree) => kaiserDesign(problem, degree)));
}

function jacksonDesign(problem: Problem): Design {
  const { settings, target } = problem;
  const shape = chooseShape(problem, 8, () => {
    const surroundings = widen(target.arc, 0.2 * (target.arc[1] - target.arc[0]));
    return Math.max(1.5 * target.density.generousCount(target.arc), target.density.generousCount(surroundings)) + 8;
  });
  const rule = {
    D: settings.degreeRule?.D ?? DEFAULTS.degreeRule.D,
    K: settings.degreeRule?.K ?? DEFAULTS.degreeRule.K,
  };
  const degree = settings.degree ?? paperDegree(target.mapped[1] - target.mapped[0], shape.moments, rule);
  return { ...shape, degree, seconds: 4 * iterationSeconds(problem, shape, degree) };
}

/** The search space must hold every eigenvector that the filter lets through, up to β/d beyond the window. */
function kaiserDesign(problem: Problem, degree: number): Design {
  const { target } = problem;
  const sharpness = degree * (target.arc[1] - target.arc[0]);
  const kaiserBeta = Math.min(KAISER_BETA, Math.max(2, sharpness / 2.8));
  // pₖ has to be resolved too, and its lobes at the ends narrow like 1/k².
  const usualMoments = Number(process.env.KM ?? Math.max(2, Math.min(16, Math.round(1.3 * Math.sqrt(sharpness)))));
  const passed = widen(target.arc, kaiserBeta / degree);
  const shape = chooseShape(
    problem,
    usualMoments,
    () => Number(process.env.KF ?? 1.15) * target.density.generousCount(passed) + 8,
  );
  const firstPass = 0.5 * shape.blockSize * degree * costModel(problem.run).step(1);
  return { ...shape, degree, kaiserBeta, seconds: firstPass + 1.2 * iterationSeconds(problem, shape, degree) };
}

function iterationSeconds({ run }: Problem, { moments, blockSize, subspace }: Shape, degree: number): number {
  const cost = costModel(run);
  return blockSize * degree * cost.step(moments) + 5.5 * cost.tallProduct(subspace, subspace) + cost.eigen(subspace);
}

/** The damped series F_d(pₖ) for k < M. */
export function momentSeries({ settings, target }: Problem, { moments, degree, kaiserBeta }: Design): Series {
  const damping = kaiserBeta === undefined ? jacksonFactors(degree) : kaiserFactors(degree, kaiserBeta);
  const undamped = momentCoefficients(target.mapped, settings.basis ?? "chebyshev", moments, degree);
  const damped = undamped.map((series) => series.map((c, j) => c * damping[j]));
  return { map: target.map, coefficients: fromColumns(degree + 1, damped) };
}
