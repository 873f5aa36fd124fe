import { type Block, columnList } from "../../../kernels/block.ts";
import { blurMessage, type Eigenpair, roundingOf, widestZeroGap, ZERO } from "../../numerics/eigenpairs.ts";
import { ATTAINABLE_RESIDUAL, DEFAULTS } from "../../problem/defaults.ts";
import type { Interval } from "../../problem/types.ts";
import type { Request } from "../eigensolver.ts";
import { accept } from "./accept.ts";
import { type Design, WIDEST_BLOCK } from "./design.ts";
import { massForm, type SymmetricForm, stiffnessForm } from "./forms.ts";
import type { Goal } from "./goal.ts";
import { iterate } from "./iterate.ts";
import type { Gap, Ledger } from "./ledger.ts";
import { MENDABLE_OVERLAP } from "./orthogonalise.ts";
import { likelySpectrum, type Outlook, placeShift, type Quota } from "./place.ts";
import { Relay } from "./relay.ts";
import type { Sequel } from "./remnant.ts";
import { repeatedValue } from "./ritz-values.ts";
import { BasisRoom } from "./room.ts";

const MOST_FRUITLESS_RUNS = 16;
/** Lanczos residuals, over |θ|, may be this large. */
const INNER_TOLERANCE = 2e-13;
/** The part of the residual that the iteration may use up. None of a tighter one: a small singular value magnifies it. */
const HARMLESS = 0.03;
/** A second pass holds the pairs to this part of the tolerances. */
const SECOND_PASS = 0.05;

/** Runs Lanczos from one shift after another until inertia says that the goal is met. */
export class ShiftSweep {
  private readonly request: Request;
  private readonly design: Design;
  private readonly ledger: Ledger;
  private outlook: Outlook = { hints: [], fruitless: 0 };
  private blockSize: number;
  private runs = 0;
  private mostFound = 0;
  /** The last run was cut short by something that locking its pairs has cured. */
  private mayStay = false;
  private refines = false;
  private strictness = 1;
  private readonly room: BasisRoom;
  private readonly relay: Relay;

  constructor(request: Request, design: Design, ledger: Ledger) {
    this.request = request;
    this.design = design;
    this.ledger = ledger;
    this.blockSize = design.blockSize;
    this.room = new BasisRoom(request.run, design);
    this.relay = new Relay(ledger, design.stride, request.settings.endsAtCut);
  }

  /** Resolves to the reason if it gives up. */
  async reach(goal: Goal): Promise<string | undefined> {
    this.outlook = { ...this.outlook, spectrum: await likelySpectrum(this.request.run) };
    const reason = await this.runUntil(goal);
    this.room.release();
    return reason;
  }

  private async runUntil(goal: Goal): Promise<string | undefined> {
    const { run, settings } = this.request;
    const { counts } = this.ledger;
    for (;;) {
      run.report({ stage: "check" });
      const next = await goal.next(this.outlook.hints);
      if (!next) return undefined;
      const [gap, wanted] = next;
      const blurred = this.blurredNear(gap);
      if (blurred) return blurMessage(run, blurred.value, roundingOf(run, blurred));
      if (gap.missing < 0) {
        if (!counts.shifted.pivotStrictly())
          return "Inertia counts fewer eigenvalues than were found, so rounding hides them.";
        counts.points = counts.points.filter(({ at }) => !Number.isFinite(at));
        continue;
      }
      if (this.runs === settings.maxIterations)
        return `${wanted} more pairs were due after ${this.runs} runs. Raise maxIterations.`;
      if (this.outlook.fruitless === MOST_FRUITLESS_RUNS) {
        if (this.dropRoughPairs(gap)) continue;
        return `No shift brought ${wanted} of the pairs to the tolerance. Raise the tolerance, or scale the matrix.`;
      }
      run.report({ stage: "solve" });
      const sequel = this.relay.sequelFor(goal);
      const quota =
        (await this.relay.place(gap, goal.complete[1], sequel)) ?? (await this.chooseShift(goal, gap, wanted));
      await this.runFrom(quota, this.relay.remnant && sequel ? sequel.wanted : wanted, sequel);
      // The last counts then have its memory for their fronts.
      if (!this.mayStay && this.ledger.pairs.length >= goal.count) counts.shifted.ldl.discard();
    }
  }

  /**
   * The errors of many locked pairs can add up to bar the last one, and so can that of one close neighbour. Returns
   * whether any are now to be found again.
   */
  private dropRoughPairs({ from, to }: Gap): boolean {
    const barred = this.outlook.hints.filter(({ value }) => from < value && value < to);
    const rough = this.ledger.pairs.filter(
      ({ value, residual, error }) =>
        residual > SECOND_PASS * DEFAULTS.tolerance ||
        barred.some((hint) => error > MENDABLE_OVERLAP * Math.abs(value - hint.value)),
    );
    if (this.strictness < 1 || rough.length === 0) return false;
    this.ledger.replace(rough, []);
    [this.strictness, this.mostFound, this.mayStay] = [SECOND_PASS, this.ledger.pairs.length, false];
    this.outlook = { hints: rough, fruitless: 0 };
    return true;
  }

  /** A pair with no digit, which is no true zero either, shows that the rest of the gap cannot be told apart. */
  private blurredNear({ from, to }: Gap): Eigenpair | undefined {
    const { run } = this.request;
    const widest = widestZeroGap(run);
    return this.ledger.pairs.find((pair) => {
      const rounding = roundingOf(run, pair);
      const isBlurred = ZERO * rounding > Math.max(Math.abs(pair.value), widest);
      return isBlurred && from - 32 * rounding < pair.value && pair.value < to + 32 * rounding;
    });
  }

  private chooseShift(goal: Goal, gap: Gap, wanted: number): Quota | Promise<Quota> {
    const { shift } = this.ledger.counts.shifted;
    const { stride, share, widestShare } = this.design;
    const most = Math.max(this.runs === 0 ? share : widestShare, this.blockSize);
    const total = stride && this.runs === 0 ? Math.min(wanted, most) : Math.ceil(wanted / Math.ceil(wanted / most));
    const { repeated = Number.NaN } = this.outlook;
    const isOpen = gap.from <= shift && shift <= gap.to;
    if (this.mayStay && (isOpen || (gap.from < repeated && repeated < gap.to)))
      return { gap, total, ahead: 0, behind: 0 };
    return placeShift(this.ledger, gap, total, goal.origin, this.outlook);
  }

  /** The stiffness form is the quicker, and the mass form the one that can refine. */
  private async chooseForm(): Promise<SymmetricForm> {
    const { run } = this.request;
    const { shifted } = this.ledger.counts;
    const goesWell = !this.refines && this.outlook.fruitless === 0 && this.strictness === 1;
    if (this.design.staysBelow && shifted.isDefinite && goesWell) return stiffnessForm(run, shifted);
    await run.pencil.root?.restore?.();
    return massForm(run, shifted, this.refines);
  }

  private async runFrom(quota: Quota, wanted: number, sequel?: Sequel): Promise<void> {
    const { ledger, request } = this;
    const { run, settings } = request;
    const { shifted } = ledger.counts;
    const { shift } = shifted;
    const rounding = ledger.roundingNear(shift);
    const { remnant } = this.relay;
    const sizes = remnant
      ? this.room.toResume(remnant, quota.total, wanted)
      : this.room.toStart(quota.total, wanted, this.blockSize, this.outlook.fruitless > 0);
    const { blockSize } = sizes.shape;
    const form = await this.chooseForm();
    const nearby = ledger.foundIn(this.around(quota.gap, 4));
    const locked = run.algebra.gather(
      run.pencil.size,
      nearby.map(({ vector }) => vector),
    );
    await form.lower(locked);
    const residual = Math.max(Math.min(settings.tolerance, DEFAULTS.tolerance), ATTAINABLE_RESIDUAL);
    const [stiffnessNorm, massNorm] = await run.pencil.norms();

    const harvest = await iterate(run, {
      ...{ shift, quota, locked, rounding, remnant, sequel },
      ...sizes,
      range: this.around(quota.gap, 1),
      tolerance: Math.max(4 * Number.EPSILON, this.strictness * Math.min(INNER_TOLERANCE, settings.tolerance / 5)),
      harmless:
        this.refines || this.outlook.fruitless > 0 || settings.tolerance < DEFAULTS.tolerance
          ? 0
          : (HARMLESS * this.strictness * residual * stiffnessNorm) / massNorm,
      apply: form.apply,
      fillStart: (block) => this.fillStart(block, form, locked),
    });
    // The errors of a locked pair pass to those found after it, so a first try that is not the last is held to less.
    const standard = {
      form,
      locked,
      lockedValues: nearby.map(({ value }) => value),
      residual:
        this.outlook.fruitless > 0 || (quota.total >= wanted && this.strictness === 1)
          ? residual
          : (this.strictness * residual) / 2,
      isStrict: this.refines,
      isRetry: this.outlook.fruitless > 0,
    };
    const { accepted, rejected, lacksResidual } = await accept(run, ledger, harvest, standard);
    run.algebra.release(locked);
    const hasGained = ledger.pairs.length > this.mostFound;
    this.mostFound = Math.max(this.mostFound, ledger.pairs.length);
    if (lacksResidual && this.refines && !remnant) shifted.pivotStrictly();
    this.refines ||= lacksResidual && !remnant;

    const values = accepted.map(({ value }) => value);
    const repeated = repeatedValue(accepted, blockSize, 100 * rounding);
    const width = Math.max(...values) - Math.min(...values);
    this.outlook = {
      hints: [...rejected, ...harvest.unripe],
      spacing:
        accepted.length >= 8 && repeated === undefined && !harvest.isDominated
          ? width / (accepted.length - 1)
          : undefined,
      repeated,
      fruitless: hasGained ? 0 : this.outlook.fruitless + 1,
    };
    const isClear = values.every((value) => Math.abs(value - shift) > 1e3 * ledger.roundingNear(value));
    this.mayStay = accepted.length > 0 && harvest.isDominated && isClear;
    this.blockSize = repeated === undefined ? this.design.blockSize : Math.min(WIDEST_BLOCK, 4 * blockSize);
    this.relay.takeFrom(
      repeated === undefined && blockSize === this.blockSize ? harvest : { ...harvest, remnant: undefined },
      accepted,
      residual,
    );
    this.runs++;
    run.history.push({ matvecs: run.operator.matvecs, converged: ledger.pairs.length });
    run.report({ converged: ledger.pairs.length });
  }

  /** The gap, and a little more for a Ritz value that rounding puts on the wrong side of a count. */
  private around({ from, to }: Gap, pads: number): Interval {
    const { shift } = this.ledger.counts.shifted;
    const pad = (end: number): number =>
      Number.isFinite(end) ? pads * (1e-11 * Math.abs(end - shift) + 100 * this.ledger.roundingNear(end)) : 0;
    return [from - pad(from), to + pad(to)];
  }

  private async fillStart(block: Block, form: SymmetricForm, locked: Block): Promise<void> {
    const { run, settings } = this.request;
    const given = this.runs === 0 && settings.startBlock?.length === block.columns && settings.startBlock;
    for (const [j, vector] of columnList(block).entries()) {
      if (given) vector.set(given[j]);
      else if (this.outlook.fruitless > 0) run.random.fillGaussian(vector);
      else run.random.fillRademacher(vector);
    }
    if (given) await form.lower(block);
    await run.algebra.projectOut(locked, block);
  }
}
