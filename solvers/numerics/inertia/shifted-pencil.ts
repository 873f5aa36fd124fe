import { type Block, columnRange, ranges } from "../../../kernels/block.ts";
import { factorBytes, factorSeconds, Ldl } from "../../../kernels/factor/ldl.ts";
import { loops } from "../../../kernels/precompiled.ts";
import type { Analysis, FactorCounts } from "../../../kernels/types.ts";
import type { CsrMatrix } from "../../../matrix/csr.ts";
import { InputError } from "../../../matrix/errors.ts";
import { requireMemory } from "../../../matrix/memory.ts";
import { WHOLE_LINE } from "../../problem/selection.ts";
import type { Interval } from "../../problem/types.ts";
import { ENTRIES_TOO_LARGE } from "../eigenpairs.ts";
import { gaussianBlock } from "../random-block.ts";
import type { RowScales } from "../row-scales.ts";
import type { Run } from "../run.ts";

/** Entries of L stay below the reciprocal. The second is for a matrix on which the first lost too many digits. */
const THRESHOLDS = { usual: 0.05, strict: 0.5 };
/** A scaled matrix whose inverse is larger than this is singular to rounding. */
const SINGULAR_NORM = 1e13;
/** Eliminating into a row of k entries can move an eigenvalue by kε‖A‖/8, which at this length is the slack of an end. */
const LONG_ROW = 512;

/** Keeps a step from vanishing where the matrix is zero. */
export const LEAST_STEP = 1e-120;

/** K − σM for one shift after another: its inertia, and solves with it. */
export class ShiftedPencil {
  readonly scales: RowScales;
  /** No finite eigenvalue lies outside. With a singular mass, what lies outside is taken to be infinite. */
  range: Interval;
  readonly analysis: Analysis;
  readonly ldl: Ldl;
  readonly ones: Float64Array;
  /** A count's rounding over the usual one. That of a sum of equal terms grows with their number. */
  readonly coarseness: number;
  /** These three are of the factor that is kept: S(K − σM)S = LDLᵀ. */
  shift = Number.NaN;
  scale: Float64Array = new Float64Array();
  isDefinite = false;
  private readonly run: Run;
  private threshold = THRESHOLDS.usual;
  private solveSeconds = 0;
  /** K and M may share a null vector, until a factorisation has shown that they do not. */
  private mayBeSingular: boolean;

  private constructor(run: Run, analysis: Analysis, stiffness: CsrMatrix, scales: RowScales) {
    const { root, mass } = run.pencil;
    this.run = run;
    this.scales = scales;
    this.analysis = analysis;
    this.mayBeSingular = root?.isSingular ?? false;
    this.ldl = new Ldl(run.algebra, analysis, stiffness, mass);
    this.ones = new Float64Array(stiffness.size).fill(1);
    this.coarseness = Math.max(LONG_ROW, scales.longest, mass ? loops.longestRow(mass) : 0) / LONG_ROW;
    // Rounding moves an infinite eigenvalue of a hidden null space to about 1/√ε times the rows' size, or further.
    const horizon = (root?.hasHiddenNullSpace ? 1e6 : 1e10) * (scales.largest || 1);
    const discs: Interval = [scales.discs[0] - LEAST_STEP, scales.discs[1] + LEAST_STEP];
    this.range = root?.isSingular ? [-horizon, horizon] : !root || root.diagonal ? discs : WHOLE_LINE;
  }

  /** Runs the task, and then frees the factor. */
  static async using<T>(run: Run, task: (shifted: ShiftedPencil) => Promise<T>): Promise<T> {
    const { stored, scales, root } = run.pencil;
    run.report({ stage: "analyse" });
    const [analysis, rows] = [await run.pencil.analysis(), scales()];
    if (!stored || !analysis || !rows) throw new InputError("A factorisation needs a stored matrix, not an operator.");
    requireMemory(factorBytes(analysis), "Factorising the matrix", "Use productsOnly (--products-only).");
    const shifted = new ShiftedPencil(run, analysis, stored, rows);
    try {
      if (root?.hasHiddenNullSpace) await shifted.drawInHorizon(root.rank);
      const result = await task(shifted);
      if (shifted.mayBeSingular) await shifted.refuseSharedNullSpace();
      return result;
    } finally {
      shifted.ldl.close();
    }
  }

  /** Returns whether that was still to do. */
  pivotStrictly(): boolean {
    const before = this.threshold;
    this.threshold = THRESHOLDS.strict;
    return before < this.threshold;
  }

  /** With `keeps`, later solves use this shift. */
  async factorise(shift: number, keeps: boolean): Promise<FactorCounts> {
    if (!this.mayBeSingular) return this.eliminate(shift, keeps);
    // One regular shift rules out a shared null vector, and the first that is asked for usually is one.
    const counts = await this.eliminate(shift, true);
    this.mayBeSingular = false;
    if (this.isRegular(counts, SINGULAR_NORM)) return counts;
    await this.refuseSharedNullSpace();
    return keeps ? this.eliminate(shift, true) : counts;
  }

  private async eliminate(shift: number, keeps: boolean): Promise<FactorCounts> {
    const { algebra, operator, pencil } = this.run;
    const scale = loops.shiftedScale(this.scales.balance, pencil.massDiagonal(), shift);
    const counts = await this.ldl.factorise({
      shift,
      scale,
      threshold: this.threshold,
      tiny: 1e-150,
      pairs: true,
      keeps,
    });
    if (counts.dropped !== 0)
      throw new InputError(`The matrix cannot be factorised at the shift ${shift}: it overflows.`);
    const seconds = factorSeconds(algebra.kernels, counts, pencil.size);
    operator.seconds += seconds.factor;
    operator.work.factorisations = (operator.work.factorisations ?? 0) + 1;
    if (keeps) {
      [this.shift, this.scale, this.solveSeconds] = [shift, scale, seconds.solve];
      this.isDefinite = counts.negative + counts.zero === 0;
    }
    return counts;
  }

  /** Y = (K − σM)⁻¹X */
  solve(x: Block, y: Block): Promise<void> {
    return this.inParts(x, y, (source, target) => this.ldl.sweep("solve", this.scale, source, this.scale, target));
  }

  /** X ← X + (K − σM)⁻¹(B − (K − σM)X). B is destroyed. */
  async refine(b: Block, x: Block): Promise<void> {
    const { algebra, pencil } = this.run;
    const product = algebra.allocate(x.rows, x.columns);
    await pencil.multiplyStiffness(x, product);
    algebra.add(-1, product, b);
    await pencil.multiplyMass(x, product);
    algebra.add(this.shift, product, b);
    await this.solve(b, b);
    algebra.add(1, b, x);
    algebra.release(product);
  }

  /** Counts the `work` as solves, and gives it a few columns at a time. It may take more seconds for each eight. */
  async inParts(x: Block, y: Block, work: (source: Block, target: Block) => void, moreSeconds = 0): Promise<void> {
    const { operator, algebra } = this.run;
    for (const [from, to] of ranges(x.columns, 16)) {
      work(columnRange(x, from, to), columnRange(y, from, to));
      operator.work.solves = (operator.work.solves ?? 0) + to - from;
      operator.seconds += Math.ceil((to - from) / 8) * (this.solveSeconds + moreSeconds);
      await algebra.pause();
    }
  }

  /**
   * Where huge entries cancel, as in a stiff spring between two unknowns, rounding may put an eigenvalue anywhere among
   * these values, and no count or pair that was found shows it. Resolves to a message if so. Replaces the kept factor.
   */
  async blurAmong(values: readonly number[]): Promise<string | undefined> {
    const sizes = values.filter(Number.isFinite).map(Math.abs);
    const size = sizes.reduce((most, each) => Math.max(most, each), this.scales.quantile(0.1));
    if (!(size > 0 && this.scales.largest > SINGULAR_NORM * size)) return undefined;
    if (!(await this.isAlwaysSingular(size, 10 * SINGULAR_NORM))) return undefined;
    return (
      `Entries of size ${this.scales.largest.toPrecision(2)} cancel, and their rounding leaves the eigenvalues near ` +
      `${size.toPrecision(2)} in doubt. ${ENTRIES_TOO_LARGE}`
    );
  }

  /** Eigenvalues beyond the rank of M are infinite ones, which rounding has brought in. It can also lower a count. */
  private async drawInHorizon(rank: number): Promise<void> {
    const below = async (at: number): Promise<number> => (await this.factorise(at, false)).negative;
    const within = async (end: number): Promise<number> => (await below(end)) - (await below(-end));
    let nearer: number | undefined;
    for (let end = this.range[1]; end > 1e3 * this.scales.smallest; end /= 100) {
      this.range = [-end, end];
      const count: number = nearer ?? (await within(end));
      nearer = count < rank ? await within(end / 100) : undefined;
      if (count === rank || count >= (nearer ?? Number.POSITIVE_INFINITY)) return;
    }
  }

  /** Whether K − σM is singular at every shift of this size, judged by two that have nothing to do with the matrix. */
  private async isAlwaysSingular(size: number, leastNorm: number): Promise<boolean> {
    for (const factor of [-0.37, -1.93]) {
      if (this.isRegular(await this.eliminate(factor * size, true), leastNorm)) return false;
    }
    return true;
  }

  /** Whether the factor that is kept has an inverse of less than this norm. */
  private isRegular({ zero }: FactorCounts, norm: number): boolean {
    const [{ algebra }, { ones }] = [this.run, this];
    const probes = gaussianBlock(this.run, 8);
    this.ldl.sweep("solve", ones, probes, ones, probes);
    const largest = algebra.largestNorm(probes);
    algebra.release(probes);
    return zero === 0 && largest < norm;
  }

  private async refuseSharedNullSpace(): Promise<void> {
    if (!(await this.isAlwaysSingular(this.scales.quantile(0.5) || 1, SINGULAR_NORM))) return;
    throw new InputError(
      "The stiffness and mass matrices share a null vector, so every number is an eigenvalue. Fix or remove the " +
        "unknowns that have neither stiffness nor mass.",
    );
  }
}
