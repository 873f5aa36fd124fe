import { type Eigenpair, errorBounds, isZero, roundingOf, ZERO_GAP, zeroReach } from "../../numerics/eigenpairs.ts";
import { ShiftedPencil } from "../../numerics/inertia/shifted-pencil.ts";
import type { Run } from "../../numerics/run.ts";
import { isRanking } from "../../problem/selection.ts";
import type { Interval } from "../../problem/types.ts";
import type { DirectMethod, Plan, Request, Solution } from "../eigensolver.ts";
import { designShifts } from "./design.ts";
import { type Goal, intervalGoal, rankingGoal } from "./goal.ts";
import { Ledger } from "./ledger.ts";
import { ShiftSweep } from "./sweep.ts";

/** Block Lanczos on (K − σM)⁻¹M from shifts that it places itself, until inertia shows that no pair is missing. */
export const shiftInvert: DirectMethod = {
  name: "shift-invert",
  options: [],
  plan(request: Request): Plan<Solution> {
    const { blockSize, subspace, seconds, vectors } = designShifts(request);
    return { parameters: { blockSize, subspace }, seconds, vectors, execute: () => execute(request) };
  },
};

async function execute(request: Request): Promise<Solution> {
  const { run, settings, wanted } = request;
  const [stiffnessNorm] = await run.pencil.norms();
  // Before the pencil is factorised, which can then have its memory.
  if (designShifts(request).staysBelow) run.pencil.root?.release?.();
  return ShiftedPencil.using(run, async (shifted) => {
    const ledger = new Ledger(run, shifted);
    const goal = await (isRanking(wanted) ? rankingGoal(run, ledger, wanted) : intervalGoal(run, ledger, wanted));
    const design = designShifts({ ...request, count: goal.count });
    const message = await new ShiftSweep(request, design, ledger).reach(goal);
    const pairs = withTies(ledger.foundIn(goal.complete), goal);
    const norm = run.pencil.mass
      ? Math.max(shifted.scales.largest, ...pairs.map(({ magnitude }) => magnitude))
      : stiffnessNorm;
    const clearance = await clearanceOf(run, ledger, pairs, goal.complete);
    const seen = pairs.length > 0 ? pairs.map(({ value }) => value) : goal.complete;
    const blur = message ? undefined : await shifted.blurAmong(seen);
    const checked = { completeness: "passed", checkedBy: "inertia" } as const;
    return {
      ...(message ? { status: "not-converged", completeness: "skipped", message } : { status: "converged" }),
      ...(!message && settings.verify ? checked : { completeness: "skipped" }),
      ...(blur && { status: "incomplete", completeness: "skipped", message: blur }),
      method: shiftInvert.name,
      parameters: { blockSize: design.blockSize, subspace: design.subspace },
      ...{ pairs, norm, clearance, errorBounds: errorBounds(pairs) },
      hasMoreCopies: goal.unique !== undefined && hasCopiesLeft(ledger, goal, pairs),
    };
  });
}

/** A value among copies that were not all found is known only to the width of the stretch that holds them. */
function withTies(pairs: readonly Eigenpair[], { complete, unique }: Goal): Eigenpair[] {
  if (!unique) return [...pairs];
  const width = Math.max(...[unique[0] - complete[0], complete[1] - unique[1]].filter(Number.isFinite));
  const tied = pairs.filter(({ value }) => value < unique[0] || value > unique[1]);
  // The bound of a group adds the squares of its errors.
  return pairs.map((pair) =>
    tied.includes(pair) ? { ...pair, error: pair.error + width / Math.sqrt(tied.length) } : pair,
  );
}

/** What ties on the other side of the centre is no copy. */
function hasCopiesLeft(ledger: Ledger, { complete }: Goal, pairs: readonly Eigenpair[]): boolean {
  return ledger.openGaps(complete).some(({ from, to }) => pairs.some(({ value }) => from < value && value < to));
}

/** Where a value is zero to rounding, makes sure by two more counts that the gap around it hides nothing. */
async function clearanceOf(run: Run, ledger: Ledger, pairs: readonly Eigenpair[], complete: Interval): Promise<number> {
  const zeros = pairs.filter((pair) => isZero(run, pair));
  if (zeros.length === 0) return 0;
  const rounding = zeros.reduce((most, pair) => Math.max(most, roundingOf(run, pair)), 0);
  const needed = 2 * ZERO_GAP * rounding;
  // What lies this near is one of the zeros on any row, and rounding may have counted it on either side.
  const blur = zeroReach(run, rounding, { magnitude: 0 });
  const around: Interval = [Math.min(complete[0], -needed), Math.max(complete[1], needed)];
  const beside: Interval[] = [
    [around[0], Math.min(complete[0], -blur)],
    [Math.max(complete[1], blur), around[1]],
  ];
  for (const side of beside) {
    if (side[0] < side[1] && ledger.openGaps(side).length > 0 && (await ledger.counts.between(side)) > 0) return 0;
  }
  return Math.min(-around[0], around[1]);
}
