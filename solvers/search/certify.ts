import { columnList } from "../../kernels/block.ts";
import type { Solution } from "../methods/eigensolver.ts";
import {
  blurMessage,
  type Eigenpair,
  isZero,
  roundingOf,
  shortOfTolerance,
  widestZeroGap,
  ZERO_GAP,
  zeroReach,
} from "../numerics/eigenpairs.ts";
import type { Run } from "../numerics/run.ts";
import { END_SLACK, endSlackFor, GRADED } from "../problem/defaults.ts";
import type { Settings } from "../problem/options.ts";
import { cutsRepeat, isRanking, nearestRange, REPEAT_WARNING, type Wanted } from "../problem/selection.ts";
import type { Interval, SolveResult } from "../problem/types.ts";

/** A bound must stay below this part of a value, and the slack at an end below this part of the interval. */
const SMALL = 0.01;
/** Where the matrix is graded, a bound must be below the first part of its value, and "auto" wants the second. */
const GRADED_ACCURACY = { required: 1e-6, wished: 1e-9 };
/** A bound falls with the square of the residual, which has a factor 10 in hand at the default tolerance. */
const NEAR_MISS = 100;

export interface Certified {
  readonly result: SolveResult;
  readonly warning?: string;
  /** A factorisation would give more digits. */
  readonly isCoarse: boolean;
  /** Bounds are too wide by so little that smaller residuals may be enough. */
  readonly isNearMiss?: boolean;
}

interface Bounded extends Eigenpair {
  readonly bound: number;
}

/** Picks the wanted pairs, and leaves the status "converged" only if their digits can be trusted. */
export async function certify(run: Run, settings: Settings, wanted: Wanted, solution: Solution): Promise<Certified> {
  const { errorBounds, norm, hasMoreCopies, clearance: _, pairs: found, ...ending } = solution;
  const all = found.map((pair, i) => ({ ...pair, bound: errorBounds[i] }));
  const values = all.map(({ value }) => value);
  const range = isRanking(wanted) ? nearestRange(wanted, values) : undefined;
  const pairs = isRanking(wanted) ? all.slice(...(range ?? [])) : within(run, all, wanted, norm);
  const isCut = range && (hasMoreCopies || cutsRepeat(values, errorBounds, range));

  const scaleOf = scalesIn(run, solution);
  const isCoarse = (accuracy: number): boolean[] =>
    pairs.map((pair) =>
      isTooCoarse(run, pair, scaleOf(pair), norm, Math.min(SMALL, accuracy * Math.max(1, 1e12 * settings.tolerance))),
    );
  const coarse = pairs[isCoarse(GRADED_ACCURACY.required).indexOf(true)];
  const blurred = pairs.find((pair) => scaleOf(pair).isBlurred);
  const doubt =
    (coarse && coarseMessage(coarse, solution)) ??
    (blurred && blurMessage(run, blurred.value, scaleOf(blurred).rounding)) ??
    (isRanking(wanted) ? undefined : slackDoubt(pairs, wanted, norm));
  // A filter judges its own residuals, unless a mass has come between.
  const isJudged = !run.pencil.mass && solution.method !== "shift-invert" && solution.method !== "dense";
  const failure = doubt
    ? { status: "incomplete" as const, message: doubt }
    : isJudged
      ? undefined
      : shortOfTolerance(
          pairs.map(({ residual }) => residual),
          settings.tolerance,
          solution.method,
        );

  const result: SolveResult = {
    ...emptyResult(run),
    ...ending,
    ...(ending.status === "converged" && failure),
    eigenvalues: pairs.map(({ value }) => value),
    eigenvectors: ownVectors(run, pairs, all.length),
    residuals: pairs.map(({ residual }) => residual),
    errorBounds: pairs.map(({ bound }) => bound),
    norm: (run.pencil.mass ? (await run.pencil.norms())[0] : norm) || 1,
  };
  const warning = isCut ? REPEAT_WARNING : undefined;
  return {
    result,
    warning,
    isNearMiss: coarse !== undefined && !isCoarse(NEAR_MISS * GRADED_ACCURACY.required).includes(true),
    isCoarse: solution.checkedBy !== "inertia" && isCoarse(GRADED_ACCURACY.wished).includes(true),
  };
}

export function declinedResult(run: Run, { method }: Settings, message: string): SolveResult {
  return { ...emptyResult(run), status: "incomplete", message, method };
}

function emptyResult({ algebra, operator, history, warnings }: Run): Omit<SolveResult, "status" | "method"> {
  return {
    ...{ eigenvalues: [], eigenvectors: [], residuals: [], errorBounds: [], completeness: "skipped", parameters: {} },
    ...{ backend: algebra.kernels.backend, matvecs: operator.matvecs, work: { ...operator.work }, history },
    ...{ norm: 0, slices: 1, warnings },
  };
}

/** A view would keep all the other vectors of its block alive. */
function ownVectors({ algebra, pencil }: Run, pairs: readonly Eigenpair[], found: number): Float64Array[] {
  const vectors = pairs.map(({ vector }) => vector);
  const kept = 2 * pairs.length < found ? columnList(algebra.gather(pencil.size, vectors, true)) : vectors;
  return kept.map((vector) => algebra.own(vector));
}

function isPoint([a, b]: Interval): boolean {
  return Number.isFinite(b - a) && b - a <= END_SLACK * Math.min(Math.abs(a), Math.abs(b));
}

/** The pairs in the interval, and those next to it that its slack lets in: 64ε‖A‖, or less where the pair's bound allows. */
function within(run: Run, pairs: readonly Bounded[], [a, b]: Interval, norm: number): Bounded[] {
  const widest = isPoint([a, b]) ? Number.POSITIVE_INFINITY : SMALL * (b - a);
  const slack = endSlackFor(run.pencil.scales()?.longest) * norm;
  const slackAt = (end: number, pair: Bounded): number =>
    Math.min(slack, Math.max(Math.min(slackOf(run, pair, end), widest), pair.bound));
  const from = pairs.findLastIndex((pair) => a - pair.value > slackAt(a, pair)) + 1;
  const to = pairs.findIndex((pair) => pair.value - b > slackAt(b, pair));
  return pairs.slice(from, to < 0 ? undefined : to);
}

/** A pencil has no ‖A‖, but only each pair's magnitude. */
function slackOf(run: Run, pair: Bounded, end: number): number {
  const magnitude = Math.max(pair.magnitude, run.pencil.scales()?.smallest ?? 0);
  const usual = END_SLACK * (run.pencil.mass ? 1 : GRADED) * magnitude;
  return isZero(run, pair) || end === 0 ? usual : Math.min(usual, SMALL * Math.abs(end));
}

interface Scale {
  /** What a value's error is set beside: the value, or for one that is zero to rounding, the gap that sets it apart. */
  readonly size: number;
  /** The vectors of the zeros mix, so they share the largest. */
  readonly rounding: number;
  /** Rounding in the entries leaves it in doubt, whatever the method. */
  readonly isBlurred: boolean;
}

function scalesIn(run: Run, { pairs, clearance }: Solution): (pair: Eigenpair) => Scale {
  const rounding = pairs.reduce((most, pair) => (isZero(run, pair) ? Math.max(most, roundingOf(run, pair)) : most), 0);
  const isAmongZeros = (pair: Eigenpair): boolean => Math.abs(pair.value) <= zeroReach(run, rounding, pair);
  const size = pairs.reduce(
    (least, pair) => (isAmongZeros(pair) ? least : Math.min(least, Math.abs(pair.value))),
    Math.min(clearance, widestZeroGap(run)),
  );
  return (pair) =>
    isAmongZeros(pair)
      ? { size, rounding, isBlurred: ZERO_GAP * rounding > size }
      : { size: Math.abs(pair.value), rounding: roundingOf(run, pair), isBlurred: false };
}

/** Whether the method, working at the scale of ‖A‖, has lost digits that the pair's own rows would allow. */
function isTooCoarse(run: Run, pair: Bounded, { size, rounding }: Scale, norm: number, accuracy: number): boolean {
  const isGraded = norm > GRADED * Math.max(pair.magnitude, run.pencil.scales()?.smallest ?? 0);
  return isGraded && pair.bound > Math.max(accuracy * size, GRADED * rounding);
}

function coarseMessage({ value, bound }: Bounded, { method, norm }: Solution): string {
  const advice = method === "shift-invert" ? "" : ' The method "shift-invert" is not limited by that.';
  return (
    `The value ${value.toPrecision(3)} may be off by ${bound.toPrecision(2)}: at ‖A‖ = ${norm.toPrecision(2)}, rounding ` +
    `can move an eigenvalue by ${(END_SLACK * norm).toPrecision(2)}.${advice}`
  );
}

/**
 * The slack must not have let in a value that is outside by 1% of the width, or, at an end other than 0, by 1% of the
 * size of that end and of all the values.
 */
function slackDoubt(pairs: readonly Bounded[], [a, b]: Interval, norm: number): string | undefined {
  const [slack, width] = [END_SLACK * norm, b - a];
  const largest = pairs.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0);
  const [belowA, aboveB] = [a, b].map(
    (end) => SMALL * Math.min(width, end === 0 ? width : Math.max(Math.abs(end), largest)),
  );
  const isDoubtful = ({ value, bound }: Bounded): boolean =>
    a - value > belowA || value - b > aboveB || (slack > SMALL * width && bound > 2 * width);
  if (isPoint([a, b]) || !pairs.some(isDoubtful)) return undefined;
  return (
    `At ‖A‖ = ${norm.toPrecision(2)}, rounding can move an eigenvalue by ${slack.toPrecision(2)}, so some of these values ` +
    "may lie outside the interval. Move its ends, or give a = b to accept that slack."
  );
}
