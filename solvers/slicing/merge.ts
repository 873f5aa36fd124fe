import { BACKENDS } from "../../kernels/types.ts";
import { cutsRepeat, isRanking, nearestRange, REPEAT_WARNING, type Wanted } from "../problem/selection.ts";
import type { SolveResult, Work } from "../problem/types.ts";
import type { SlicePlan } from "./plan.ts";

export type SliceSummary = Omit<SolveResult, "eigenvectors">;

type PairField = "eigenvalues" | "residuals" | "errorBounds";

export interface Merged {
  readonly summary: SliceSummary;
  /** For each slice, the half-open range of its pairs that the result keeps. */
  readonly kept: [from: number, to: number][];
}

/**
 * Both neighbours know every eigenvalue of their overlap, so the cut goes through the widest gap there. A cluster or a
 * repeated eigenvalue then comes whole from one slice.
 */
export function mergeSlices(plan: SlicePlan, slices: readonly SliceSummary[]): Merged {
  if (slices.length !== plan.slices.length)
    throw new Error(`${slices.length} of ${plan.slices.length} slices are there.`);
  if (slices.length === 1) {
    const summary = { ...slices[0], matvecs: plan.matvecs + slices[0].matvecs };
    return { summary, kept: [[0, summary.eigenvalues.length]] };
  }
  const cuts = slices
    .slice(1)
    .map((right, i) => cutBetween(slices[i], right, plan.slices[i + 1][0], plan.slices[i][1]));
  const kept = slices.map(({ eigenvalues }, i): [number, number] => {
    const below = (cut: number): number => eigenvalues.filter((value) => value < cut).length;
    return [i === 0 ? 0 : below(cuts[i - 1].at), i === cuts.length ? eigenvalues.length : below(cuts[i].at)];
  });
  const summary: SliceSummary = {
    ...verdictOf(slices, cuts),
    ...pairsOf(slices, kept),
    method: (slices.find(({ checkedBy }) => checkedBy !== "dense") ?? slices[0]).method,
    backend: BACKENDS.findLast((name) => slices.some(({ backend }) => backend === name)) ?? slices[0].backend,
    matvecs: slices.reduce((sum, { matvecs }) => sum + matvecs, plan.matvecs),
    work: totalWork(slices),
    history: slices.flatMap(({ history }) => history),
    parameters: {},
    norm: Math.max(...slices.map(({ norm }) => norm)),
    slices: slices.length,
    warnings: [...new Set(slices.flatMap(({ warnings }) => warnings))],
  };
  return { summary, kept };
}

export function totalWork(results: readonly Pick<SliceSummary, "work">[]): Work {
  const counters = new Set(results.flatMap(({ work }) => Object.keys(work) as (keyof Work)[]));
  const total = (name: keyof Work): number => results.reduce((sum, { work }) => sum + (work[name] ?? 0), 0);
  return { ...results[0].work, ...Object.fromEntries([...counters].map((name) => [name, total(name)])) };
}

function pairsOf(slices: readonly SliceSummary[], kept: Merged["kept"]): Pick<SliceSummary, PairField> {
  const join = (field: PairField): number[] => slices.flatMap((slice, i) => slice[field].slice(...kept[i]));
  return { eigenvalues: join("eigenvalues"), residuals: join("residuals"), errorBounds: join("errorBounds") };
}

/** Keeps the wanted pairs of an enclosure. Undefined if it turns out to hold too few. */
export function keepWanted({ summary, kept }: Merged, wanted: Wanted): Merged | undefined {
  if (!isRanking(wanted)) return { summary, kept };
  const { eigenvalues, errorBounds, status } = summary;
  if (status === "converged" && eigenvalues.length < wanted.count) return undefined;
  const [first, last] = nearestRange(wanted, eigenvalues);
  const warnings = cutsRepeat(eigenvalues, errorBounds, [first, last]) ? [REPEAT_WARNING] : [];
  let before = 0;
  return {
    summary: { ...summary, ...pairsOf([summary], [[first, last]]), warnings: [...summary.warnings, ...warnings] },
    kept: kept.map(([from, to]) => {
      const own = (index: number): number => from + Math.max(0, Math.min(to - from, index - before));
      const range: [number, number] = [own(first), own(last)];
      before += to - from;
      return range;
    }),
  };
}

interface Cut {
  readonly at: number;
  /** No eigenvalue is within its own error of the cut. */
  readonly isClear: boolean;
}

function cutBetween(left: SliceSummary, right: SliceSummary, from: number, to: number): Cut {
  const shared = [...left.eigenvalues, ...right.eigenvalues].filter((value) => from < value && value < to);
  const points = [from, ...shared.sort((a, b) => a - b), to];
  let widest = 1;
  for (let i = 2; i < points.length; i++)
    if (points[i] - points[i - 1] > points[widest] - points[widest - 1]) widest = i;
  const at = (points[widest - 1] + points[widest]) / 2;
  const isClear = [left, right].every(({ eigenvalues, errorBounds }) =>
    eigenvalues.every((value, i) => Math.abs(value - at) > errorBounds[i]),
  );
  return { at, isClear };
}

function verdictOf(
  slices: readonly SliceSummary[],
  cuts: readonly Cut[],
): Pick<SliceSummary, "status" | "message" | "completeness" | "checkedBy"> {
  const failed = slices.findIndex(({ status }) => status !== "converged");
  if (failed >= 0) {
    const { status, completeness, message } = slices[failed];
    return { status, completeness, message: `Slice ${failed + 1} of ${slices.length}: ${message}` };
  }
  if (cuts.some(({ isClear }) => !isClear)) {
    const message = "Two slices meet where the eigenvalues are too close to tell apart. Use fewer slices.";
    return { status: "incomplete", completeness: "failed", message };
  }
  if (slices.some(({ completeness }) => completeness !== "passed"))
    return { status: "converged", completeness: "skipped" };
  const weakest = (["probes", "inertia", "dense"] as const).find((check) =>
    slices.some(({ checkedBy }) => checkedBy === check),
  );
  return { status: "converged", completeness: "passed", checkedBy: weakest };
}
