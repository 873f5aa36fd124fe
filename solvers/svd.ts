import type { LinearAlgebra } from "../kernels/dense/algebra.ts";
import { runAbortably } from "../runtime/steps.ts";
import { shortOfTolerance } from "./certify/certify.ts";
import { ascending } from "./certify/eigenpairs.ts";
import { errorBounds, reaches } from "./certify/error-model.ts";
import { warningLog, withAlgebra } from "./numerics/context.ts";
import { innerTolerance } from "./problem/defaults.ts";
import { type GeneralInput, prepareGeneralInput } from "./problem/input/index.ts";
import { resolveSvdSettings, type Settings } from "./problem/options.ts";
import {
  cutsRepeat,
  isRanking,
  nearestRange,
  REPEAT_WARNING,
  resolveSelection,
  type Wanted,
} from "./problem/selection.ts";
import type { Interval, Progress, Selection, SolveResult, SvdOptions, SvdResult } from "./problem/types.ts";
import { Augmented } from "./reductions/augmented.ts";
import { gramProblem } from "./reductions/gram.ts";
import {
  completeLeft,
  largeTriplets,
  measureTriplets,
  type RightVectors,
  rightVectors,
  type Triplet,
} from "./reductions/triplets.ts";
import { totalWork } from "./slicing/merge.ts";
import { type RealProblem, solvePencil } from "./solve-pencil.ts";

/**
 * Beside ‖A‖: a value this small is a zero, whose left vector is any null vector of Aᵀ. That leaves a residual of up to 2σ,
 * and its own left vector one that grows like 1/σ, so the line is as high as the default tolerance allows.
 */
const ZERO = 4.5e-13;

type Solver = (problem: Omit<RealProblem, "settings">) => Promise<SolveResult>;

/**
 * The singular triplets of a real matrix of any shape: all in a closed interval, or the k lowest, highest or nearest of
 * its min(m, n). Each value is right to about ε‖A‖, however small.
 *
 * @throws InputError for a matrix, selection or option that cannot be used, or a solve that cannot fit in memory.
 */
export function svd(matrix: GeneralInput, selection: Selection, options: SvdOptions = {}): Promise<SvdResult> {
  return svdBy(solvePencil, matrix, selection, options, gramProblem);
}

/**
 * The same, with the eigenproblems solved by the caller's function, such as one that keeps slices on disk. They are those
 * of the augmented matrix, as checkpoints hold them, unless `shortcut` gives one that leads to a converged result.
 */
export async function svdBy(
  solveReal: (problem: RealProblem) => Promise<SolveResult>,
  input: GeneralInput,
  selection: Selection,
  options: SvdOptions,
  shortcut?: typeof gramProblem,
): Promise<SvdResult> {
  const [settings, wanted, log] = [resolveSvdSettings(options), resolveSelection(selection), warningLog(options)];
  const given = await runAbortably(prepareGeneralInput(input, log.warn), settings.signal);
  const matrix = await runAbortably(Augmented.of(given), settings.signal);
  const solveNext = asOneRun(solveReal, { ...settings, tolerance: innerTolerance(settings.tolerance) });

  const resultBy = async (find: (algebra: LinearAlgebra, solve: Solver) => Promise<Triplet[]>): Promise<SvdResult> => {
    const solves: SolveResult[] = [];
    const solve: Solver = async (problem) => {
      solves.push(await solveNext(problem));
      return solves[solves.length - 1];
    };
    const triplets = await withAlgebra({ ...settings, onWarning: () => undefined }, (algebra) => find(algebra, solve));
    const isWide = given.shape[0] < given.shape[1];
    const turned = isWide
      ? triplets.map((triplet) => ({ ...triplet, left: triplet.right, right: triplet.left }))
      : triplets;
    const result = toResult(ascending(turned), solves, matrix, wanted, settings);
    return { ...result, warnings: [...new Set([...log.warnings, ...result.warnings])] };
  };

  const gram = shortcut?.(matrix, wanted, settings);
  const first = gram && (await resultBy(async (algebra, solve) => largeTriplets(algebra, matrix, await solve(gram))));
  if (first?.status === "converged") return first;
  const result = await resultBy((algebra, solve) => findTriplets(algebra, matrix, wanted, solve));
  return first ? { ...result, matvecs: first.matvecs + result.matvecs, work: totalWork([first, result]) } : result;
}

/** The callbacks see several solves as one: each warning comes once, and the products add up. */
function asOneRun(solveReal: (problem: RealProblem) => Promise<SolveResult>, settings: Settings): Solver {
  const onWarning = warningLog(settings).warn;
  let before = 0;
  const onProgress = (progress: Progress): void =>
    settings.onProgress?.({ ...progress, matvecs: before + progress.matvecs });
  return async (problem) => {
    const found = await solveReal({ ...problem, settings: { ...settings, onWarning, onProgress } });
    before += found.matvecs;
    return found;
  };
}

async function findTriplets(
  algebra: LinearAlgebra,
  matrix: Augmented,
  wanted: Wanted,
  solve: Solver,
): Promise<Triplet[]> {
  const rightOf = async (side: Augmented, part: Wanted): Promise<RightVectors> => {
    const pencil = { stiffness: side.matrix(), gap: side.gap };
    return rightVectors(algebra, side, await solve({ pencil, selection: side.select(part) }));
  };
  const isZero = (value: number): boolean => value <= ZERO * matrix.norm;
  const isSmall = (value: number): boolean => value <= matrix.smallest;
  let found = await rightOf(matrix, wanted);
  // A cut among the smallest values mixes those that are kept with the others, which matters unless all are zero.
  if (isRanking(wanted) && found.values.some((value) => isSmall(value) && value > matrix.rounding / 8)) {
    found = await rightOf(matrix, [0, Math.max(...found.values) + matrix.smallest]);
  }
  const zeros = found.values.filter(isZero).length;
  const lowest = found.values.filter(isSmall).length;
  const spare = zeros > 0 ? await rightOf(matrix.transposed(), resolveSelection({ lowest })) : undefined;
  await completeLeft(algebra, found.left, zeros, spare?.right);
  return measureTriplets(algebra, matrix, found);
}

function toResult(
  all: Triplet[],
  solves: SolveResult[],
  { norm, rounding }: Augmented,
  wanted: Wanted,
  settings: Settings,
): SvdResult {
  const values = all.map(({ value }) => value);
  const bounds = errorBounds(all.map((triplet) => ({ ...triplet, rounding })));
  const isIn = (value: number, i: number): boolean => reaches(wanted as Interval, value, bounds[i]);
  const range = isRanking(wanted)
    ? nearestRange(wanted, values)
    : [Math.max(0, values.findIndex(isIn)), values.findLastIndex(isIn) + 1];
  const kept = all.slice(...range);
  const residuals = kept.map(({ error }) => error / norm);

  const { eigenvalues, eigenvectors, ...first } = solves.find(({ status }) => status !== "converged") ?? solves[0];
  const wasSolvedAgain = all.length > solves[0].eigenvalues.length;
  const isCut = wasSolvedAgain ? cutsRepeat(values, bounds, range) : solves[0].warnings.includes(REPEAT_WARNING);
  const warnings = solves.flatMap((each) => each.warnings).filter((warning) => warning !== REPEAT_WARNING);
  return {
    ...first,
    ...(first.status === "converged" && shortOfTolerance(residuals, settings.tolerance, first)),
    singularValues: kept.map(({ value }) => value),
    leftVectors: kept.map(({ left }) => left),
    rightVectors: kept.map(({ right }) => right),
    residuals,
    errorBounds: bounds.slice(...range),
    norm,
    work: totalWork(solves),
    matvecs: solves.reduce((sum, { matvecs }) => sum + matvecs, 2 * all.length),
    warnings: isCut ? [...warnings, REPEAT_WARNING] : warnings,
  };
}
