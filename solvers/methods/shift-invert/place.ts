/** Where the next shift goes. */
import { LEAST_STEP, type ShiftedPencil } from "../../numerics/inertia/shifted-pencil.ts";
import type { Run } from "../../numerics/run.ts";
import type { Interval } from "../../problem/types.ts";
import type { Gap, Ledger } from "./ledger.ts";

/** A count that shows too many eigenvalues behind a shift moves it back, this often at most. */
const MOST_RETREATS = 3;
/** A shift keeps this many times an eigenvalue's rounding away from it. */
const CLEARANCE = 1e5;

/** A Ritz value that was not accepted. By interlacing, an eigenvalue still to find lies between it and its shift. */
export interface Hint {
  readonly value: number;
  readonly error: number;
}

/** What the last run of Lanczos has taught. */
export interface Outlook {
  readonly hints: readonly Hint[];
  /** The mean distance between the pairs that it found. */
  readonly spacing?: number;
  /** An eigenvalue of which it found a whole block of copies, so that there may be more. */
  readonly repeated?: number;
  /** Before the first run: about where the spectrum lies, if a glance has shown that. */
  readonly spectrum?: Interval;
  /** Runs in a row that found nothing. */
  readonly fruitless: number;
}

/** The pairs that a run is to find. */
export interface Quota {
  readonly gap: Gap;
  readonly total: number;
  /** The direction in which the search is moving, or 0 to take the nearest on either side. */
  readonly ahead: number;
  /** How many of the total lie behind the shift. */
  readonly behind: number;
}

/** A shift below the spectrum of a semi-definite K, and as good as zero for a definite one. */
export function belowZero({ scales }: ShiftedPencil): number | undefined {
  return scales.mayBeSemidefinite ? -1e-11 * scales.quantile(0.5) - LEAST_STEP : undefined;
}

/** From the glance that the norm needs anyway. The margin keeps a shift away from a Ritz value that has converged. */
export async function likelySpectrum({ pencil }: Run): Promise<Interval | undefined> {
  if (pencil.mass) return undefined;
  const { values, residuals } = await pencil.glance();
  const [below, above] = residuals.map((residual) => Math.max(residual, 0.005 * (values[1] - values[0])));
  return values[0] < values[1] ? [values[0] - below, values[1] + above] : undefined;
}

/** Factorises at a shift from which about `total` pairs of the gap, those nearest the origin, should converge. */
export async function placeShift(
  ledger: Ledger,
  gap: Gap,
  total: number,
  origin: number,
  outlook: Outlook,
): Promise<Quota> {
  const { counts } = ledger;
  const ahead = origin <= gap.from ? 1 : origin >= gap.to ? -1 : 0;
  const guess = firstGuess(ledger, gap, total, origin, outlook);
  let shift = await counts.factoriseNear(guess.shift, ahead || 1);
  for (let retreats = 0; ; retreats++) {
    const passed = ahead === 0 ? [] : ledger.openGaps(ahead > 0 ? [gap.from, shift] : [shift, gap.to]);
    const behind = passed.reduce((sum, { missing }) => sum + missing, 0);
    const isFair = behind <= total + 8;
    if (isFair) return { gap, total: Math.max(total, behind), ahead, behind };
    const mayRetreat = guess.start === undefined || (guess.mayRetreat && retreats < MOST_RETREATS);
    const next =
      guess.start === undefined
        ? beyondSpectrum(ledger, shift, ahead)
        : guess.start + ((shift - guess.start) * total) / 2 / behind;
    const isClear = guess.start === undefined || Math.abs(next - guess.start) > CLEARANCE * ledger.roundingNear(next);
    if (!mayRetreat || !isClear || next === shift) return { gap, total, ahead: 0, behind: 0 };
    shift = await counts.factoriseNear(next, ahead);
  }
}

interface Guess {
  readonly shift: number;
  /** Where the missing eigenvalues are thought to begin. Absent for a shift that is meant to lie before all of them. */
  readonly start?: number;
  readonly mayRetreat?: boolean;
}

function firstGuess(ledger: Ledger, gap: Gap, total: number, origin: number, outlook: Outlook): Guess {
  const { range } = ledger.counts.shifted;
  const [from, to] = [Math.max(gap.from, range[0]), Math.min(gap.to, range[1])];
  const isInGap = (value: number): boolean => gap.from < value && value < gap.to;
  const order = (value: number): number =>
    Number.isFinite(origin) ? Math.abs(value - origin) : -Math.sign(origin) * value;
  const hints = outlook.hints.filter(({ value }) => isInGap(value)).sort((a, b) => order(a.value) - order(b.value));
  const { repeated, spacing, fruitless } = outlook;

  if (repeated !== undefined && isInGap(repeated)) {
    // So near that a few steps bring out more copies.
    const others = outlook.hints.map(({ value }) => Math.abs(value - repeated));
    const least = CLEARANCE * ledger.roundingNear(repeated) + LEAST_STEP;
    const room = Math.min(
      ...others.filter((distance) => distance > least),
      Math.abs(repeated - ledger.counts.shifted.shift) * 100,
    );
    return { shift: repeated + Math.max(least, 1e-4 * room), start: repeated };
  }
  if (hints.length > 0) {
    const { value: start, error } = hints[0];
    const ahead = start > origin ? 1 : -1;
    const seen = Math.abs(hints[Math.min(total, hints.length) - 1].value - start);
    const foreseen = spacing ? spacing * total : Number.POSITIVE_INFINITY;
    const room = Math.abs((ahead > 0 ? to : from) - start);
    const span =
      Math.min(hints.length >= total || !spacing ? seen : foreseen, foreseen, room) / 4 ** Math.max(0, fruitless - 1);
    const least = Math.max(CLEARANCE * ledger.roundingNear(start), Math.min(4 * error, span || error), LEAST_STEP);
    return { shift: start + ahead * Math.max(span / 2, least), start, mayRetreat: true };
  }
  if (isInGap(origin) && fruitless === 0) return { shift: origin, start: origin };
  const ahead = origin <= gap.from ? 1 : -1;
  if (!Number.isFinite(ahead > 0 ? gap.from : gap.to) && fruitless === 0) {
    const safe = beyondSpectrum(ledger, ahead > 0 ? gap.to : gap.from, ahead);
    const hoped = outlook.spectrum?.[ahead > 0 ? 0 : 1] ?? safe;
    const isNearer = ahead * hoped > ahead * safe && isInGap(hoped) && safe !== belowZero(ledger.counts.shifted);
    return { shift: isNearer ? hoped : safe };
  }
  if (!Number.isFinite(ahead > 0 ? to : from) && fruitless > 0) {
    const edge = ahead > 0 ? from : to;
    const reach = 4 ** fruitless * Math.max(ledger.counts.shifted.scales.largest, ahead * edge);
    if (Number.isFinite(edge)) return { shift: ahead * reach, start: edge };
  }
  return inWidestHole(
    ledger,
    [from, ...ledger.foundIn([from, to]).map(({ value }) => value), to],
    total / gap.missing,
    ahead,
  );
}

/** With nothing known, the missing eigenvalues are taken to be spread evenly where none has been found. */
function inWidestHole(ledger: Ledger, edges: readonly number[], part: number, ahead: number): Guess {
  const widthAt = (i: number): number => edges[i + 1] - edges[i];
  const widest = edges.slice(1).reduce((best, _, i) => (widthAt(i) > widthAt(best) ? i : best), 0);
  const [start, end] = ahead > 0 ? [edges[widest], edges[widest + 1]] : [edges[widest + 1], edges[widest]];
  // Not quite the middle, where a symmetric spectrum has an eigenvalue.
  if (Number.isFinite(end - start)) return { shift: start + 0.493 * part * (end - start), start, mayRetreat: true };
  const edge = [start, end, 0].find(Number.isFinite) ?? 0;
  const step = 1e-3 * (Math.abs(edge) + ledger.counts.shifted.scales.smallest) + LEAST_STEP;
  return { shift: edge + (edge === start ? ahead : -ahead) * step, start: edge };
}

/** A shift further out than `inside`, and likely to lie before the whole spectrum for a search that moves `ahead`. */
function beyondSpectrum({ counts: { shifted } }: Ledger, inside: number, ahead: number): number {
  const { range, scales } = shifted;
  const limit = range[ahead > 0 ? 0 : 1];
  const zero = belowZero(shifted);
  if (ahead > 0 && zero !== undefined && limit < zero && zero < inside) return zero;
  const outwards = -ahead * Math.max(scales.largest, LEAST_STEP, Number.isFinite(inside) ? -4 * ahead * inside : 0);
  const margin = 1e-9 * Math.abs(limit) + 1e-11 * scales.smallest;
  return ahead * outwards > ahead * limit ? outwards : limit - ahead * margin;
}
