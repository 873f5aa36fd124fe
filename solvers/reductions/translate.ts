/** From the caller's terms to a real pencil and a selection of its eigenvalues, and back. */
import { isCsr } from "../../matrix/csr.ts";
import { isSinglePrecision, SINGLE_EPSILON } from "../../matrix/precision.ts";
import { runAbortably } from "../../runtime/steps.ts";
import { unitRounding } from "../certify/error-model.ts";
import { type WarningLog, warningLog, withPencil } from "../numerics/context.ts";
import { typicalRowSize } from "../numerics/row-scales.ts";
import { innerTolerance } from "../problem/defaults.ts";
import type { MatrixInput } from "../problem/input/index.ts";
import type { Settings } from "../problem/options.ts";
import { type RealPencil, reduce } from "../problem/reduce.ts";
import { frequencyOf, isRanking, nearestRange, resolveSelection, type Wanted } from "../problem/selection.ts";
import type { Interval, Selection, SolveResult } from "../problem/types.ts";
import type { SliceSummary } from "../slicing/merge.ts";
import type { RealProblem } from "../solve-pencil.ts";
import { toComplexPairs } from "./complex-pairs.ts";

export interface Translation {
  readonly problem: RealProblem;
  mapBack(result: SolveResult): Promise<SolveResult>;
  /** The same for a real problem whose vectors stay elsewhere: the half-open range of those that are kept. */
  summarise(summary: SliceSummary): { summary: SliceSummary; kept: [from: number, to: number] };
}

export async function translate(matrix: MatrixInput, selection: Selection, given: Settings): Promise<Translation> {
  const wanted = resolveSelection(selection, given.hertz);
  const log = warningLog(given);
  given.signal?.throwIfAborted();
  const pencil = await runAbortably(reduce(matrix, given, log.warn), given.signal);
  const settings = pencil.copies ? forRealForm(given) : given;
  const rowSize = given.adaptive && !isRanking(wanted) ? sizeIfSingle(pencil) : 0;

  const summarise: Translation["summarise"] = (whole) => {
    const kept = keptRange(whole, wanted, rowSize, log);
    const [eigenvalues, residuals, errorBounds] = [whole.eigenvalues, whole.residuals, whole.errorBounds].map((list) =>
      list.slice(...kept),
    );
    const frequencies = eigenvalues.map((value, i) => (Math.abs(value) <= errorBounds[i] ? 0 : frequencyOf(value)));
    const warnings = [...new Set([...log.warnings, ...whole.warnings])];
    return {
      summary: { ...whole, eigenvalues, residuals, errorBounds, warnings, ...(given.hertz && { frequencies }) },
      kept,
    };
  };
  return {
    problem: { pencil, settings, selection: inRealTerms(selection, wanted, pencil, rowSize, given) },
    summarise,
    async mapBack(real): Promise<SolveResult> {
      const quiet = { ...given, onProgress: undefined, onWarning: () => undefined };
      const result = pencil.copies
        ? await withPencil(pencil, quiet, (context) => toComplexPairs(context, real, given.tolerance))
        : real;
      const { summary, kept } = summarise(result);
      return { ...summary, eigenvectors: result.eigenvectors.slice(...kept) };
    },
  };
}

function forRealForm(settings: Settings): Settings {
  const { onProgress } = settings;
  return {
    ...settings,
    tolerance: innerTolerance(settings.tolerance),
    onProgress:
      onProgress &&
      ((now) => onProgress({ ...now, converged: now.converged >> 1, expected: now.expected && now.expected / 2 })),
  };
}

/** The size of a typical row if the entries were rounded to single precision, and else 0. */
function sizeIfSingle({ stiffness, mass }: RealPencil): number {
  return isCsr(stiffness) && isSinglePrecision(stiffness.values) ? typicalRowSize(stiffness, mass) : 0;
}

/** An interval is widened by the precision of the data, to see what that has pushed out. */
function inRealTerms(
  selection: Selection,
  wanted: Wanted,
  { copies = 1 }: { copies?: number },
  rowSize: number,
  { hertz }: Settings,
): Selection {
  if (!isRanking(wanted)) {
    if (rowSize === 0) return selection;
    const [a, b] = wanted
      .map((end, i) => end + (2 * i - 1) * SINGLE_EPSILON * rowSize)
      .map(hertz ? frequencyOf : Number);
    return [a, b];
  }
  const count = copies * wanted.count;
  if (Number.isFinite(wanted.centre)) return { ...selection, count } as Selection;
  return wanted.centre < 0 ? { lowest: count } : { highest: count };
}

function keptRange(
  { eigenvalues, errorBounds }: SliceSummary,
  wanted: Wanted,
  rowSize: number,
  log: WarningLog,
): [number, number] {
  if (isRanking(wanted)) return nearestRange(wanted, eigenvalues);
  if (rowSize === 0) return [0, eigenvalues.length];
  const beyond = (interval: Interval, end: number): number[] =>
    eigenvalues.filter(
      (value, i) => (2 * end - 1) * (value - interval[end]) > Math.max(errorBounds[i], 2 * unitRounding() * rowSize),
    );
  const [below, above] = [beyond(wanted, 0), beyond(wanted, 1)];
  for (const [values, side, furthest] of [
    [below, "lower", below[0]],
    [above, "upper", above.at(-1)],
  ] as const) {
    if (furthest === undefined) continue;
    log.warn(
      `The entries have single precision, and ${values.length} more ${values.length === 1 ? "eigenvalue lies" : "eigenvalues lie"} ` +
        `outside the ${side} end by less than that, as far as ${furthest.toPrecision(9)}. To include them, move that end.`,
    );
  }
  return [below.length, eigenvalues.length - above.length];
}
