import type { Eigenpair } from "../../numerics/eigenpairs.ts";
import { LONGEST_STRIDE } from "./design.ts";
import type { Goal } from "./goal.ts";
import type { Harvest } from "./iterate.ts";
import type { Gap, Ledger } from "./ledger.ts";
import type { Quota } from "./place.ts";
import type { Remnant, Sequel } from "./remnant.ts";

const MOST_SETBACKS = 3;

/** Hands the remnant of each run to the next, as long as all goes well. A run without one starts afresh. */
export class Relay {
  remnant: Remnant | undefined;
  private readonly ledger: Ledger;
  private readonly stride: number | undefined;
  /** The last pairs, which a fresh run is to find: a remnant's errors lie along the eigenvectors next in line. */
  private readonly reserved: number;
  /** Runs that went on from a remnant, and had a pair rejected or none found. */
  private setbacks = 0;

  constructor(ledger: Ledger, stride: number | undefined, endsAtCut = false) {
    this.ledger = ledger;
    this.stride = stride;
    this.reserved = endsAtCut && stride ? stride : 0;
  }

  /** Undefined if the next run is to leave no remnant. */
  sequelFor({ count, complete }: Goal): Sequel | undefined {
    const [{ stride }, wanted] = [this, count - this.reserved - this.ledger.foundIn(complete).length];
    return stride && wanted > 0 && this.setbacks < MOST_SETBACKS ? { wanted, stride } : undefined;
  }

  /** Factorises at the remnant's shift, or drops a remnant that is of no use for the first gap that is open before `end`. */
  async place(first: Gap, end: number, sequel: Sequel | undefined): Promise<Quota | undefined> {
    const { ledger, remnant } = this;
    this.remnant = undefined;
    if (!remnant || !sequel) return undefined;
    const { shift } = remnant;
    const gap = { ...first, to: ledger.openGaps([first.from, end]).at(-1)?.to ?? first.to };
    if (!(remnant.first < first.to && gap.from < shift && shift < gap.to)) return undefined;
    if ((await ledger.counts.factoriseNear(shift)) !== shift) return undefined;
    const behind = ledger.openGaps([gap.from, shift]).reduce((sum, { missing }) => sum + missing, 0);
    const most = LONGEST_STRIDE * sequel.stride;
    if (behind > most) return undefined;
    this.remnant = remnant;
    return { gap, total: Math.max(behind, sequel.wanted <= most ? sequel.wanted : sequel.stride), ahead: 1, behind };
  }

  /** Errors add up from shift to shift, so a run that comes near the `residual` that is allowed hands on nothing. */
  takeFrom({ ripe, remnant }: Harvest, accepted: readonly Eigenpair[], residual: number): void {
    const isClean = accepted.length > 0 && accepted.length === ripe.length;
    const isWorn = this.remnant !== undefined && accepted.some((pair) => pair.residual > residual / 4);
    if (this.remnant && !isClean) this.setbacks++;
    this.remnant = isClean && !isWorn ? remnant : undefined;
  }
}
