import { type Block, columnRange, ranges } from "../../kernels/block.ts";
import { factorBytes, factorSeconds, Ldl } from "../../kernels/factor/ldl.ts";
import { compiled } from "../../kernels/precompiled.ts";
import type { Analysis, FactorCounts, FactorJob } from "../../kernels/types.ts";
import { compress, toTriplets } from "../../matrix/compress.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import { InputError } from "../../runtime/errors.ts";
import { requireMemory } from "../../runtime/memory.ts";
import { runPaced } from "../../runtime/steps.ts";
import type { Context } from "./context.ts";
import type { RowScales } from "./row-scales.ts";

/** Threshold pivoting keeps the entries of L at or below 1/0.05. */
const PIVOT_THRESHOLD = 0.05;

/** K − σM for one shift after another: its inertia, and solves with it. */
export class ShiftedPencil {
  readonly scales: RowScales;
  readonly analysis: Analysis;
  readonly ones: Float64Array;
  ldl: Ldl;
  /** These three describe the factor that is kept: S(K − σM)S = LDLᵀ, where `scale` is the diagonal of S. */
  shift = Number.NaN;
  scale: Float64Array = new Float64Array();
  isDefinite = false;
  private readonly context: Context;
  private stiffness: CsrMatrix;
  /** What `ground` has added to the diagonal of K. */
  private springs: Float64Array | undefined;
  private solveSeconds = 0;

  private constructor(context: Context, analysis: Analysis, stiffness: CsrMatrix, scales: RowScales) {
    this.context = context;
    this.scales = scales;
    this.analysis = analysis;
    this.stiffness = stiffness;
    this.ldl = new Ldl(context.algebra, analysis, stiffness, context.pencil.mass);
    this.ones = new Float64Array(stiffness.size).fill(1);
  }

  /** Runs the task, and then frees the factor. */
  static async using<T>(context: Context, task: (shifted: ShiftedPencil) => Promise<T>): Promise<T> {
    const { stored, scales } = context.pencil;
    context.report({ stage: "analyse" });
    const [analysis, rows] = [await context.pencil.analysis(), scales()];
    if (!stored || !analysis || !rows) throw new InputError("A factorisation needs a stored matrix, not an operator.");
    requireMemory(factorBytes(analysis), "Factorising the matrix", "Use productsOnly (--products-only).");
    const shifted = new ShiftedPencil(context, analysis, stored, rows);
    try {
      return await task(shifted);
    } finally {
      shifted.ldl.close();
    }
  }

  /** Later solves use this shift, unless the job says not to keep its factor. */
  async factorise(shift: number, job: Partial<Pick<FactorJob, "keeps" | "tiny">> = {}): Promise<FactorCounts> {
    const { algebra, operator, pencil, budget } = this.context;
    const { keeps = true, tiny = 1e-150 } = job;
    budget.checkSpent();
    const scale = compiled.shiftedScale(this.stiffness, this.scales.balance, pencil.massDiagonal(), shift);
    const counts = await this.ldl.factorise({ shift, scale, threshold: PIVOT_THRESHOLD, tiny, pairs: true, keeps });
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

  /** Adds these springs to the diagonal of the K that is factorised. The pencil's own K stays as it is. */
  async ground(springs: Float64Array): Promise<void> {
    const { algebra, pencil } = this.context;
    const { size, rows, columns, values } = toTriplets(this.stiffness);
    const count = values.length + size;
    const all = { size, rows: new Int32Array(count), columns: new Int32Array(count), values: new Float64Array(count) };
    for (let row = 0; row < size; row++) all.rows[row] = all.columns[row] = row;
    all.values.set(springs);
    all.rows.set(rows, size);
    all.columns.set(columns, size);
    all.values.set(values, size);
    this.stiffness = await runPaced(compress(all, 0), algebra.pause);
    this.springs = springs;
    this.ldl.close();
    this.ldl = new Ldl(algebra, this.analysis, this.stiffness, pencil.mass);
  }

  /** Y = (K − σM)⁻¹X */
  solve(x: Block, y: Block): Promise<void> {
    return this.inParts(x, y, (source, target) => this.ldl.sweep("solve", this.scale, source, this.scale, target));
  }

  /** B ← B − (K − σM)X. Returns xᵀMx for each column, which it has at hand. */
  async subtractProduct(x: Block, b: Block): Promise<Float64Array> {
    const { algebra, pencil } = this.context;
    const product = algebra.allocate(x.rows, x.columns);
    if (this.springs) {
      algebra.kernels.dense.scaleRows(this.springs, x, product);
      algebra.add(-1, product, b);
    }
    await pencil.multiplyStiffness(x, product);
    algebra.add(-1, product, b);
    await pencil.multiplyMass(x, product);
    algebra.add(this.shift, product, b);
    const squares = algebra.dots(x, product);
    algebra.release(product);
    return squares;
  }

  /** One step of iterative refinement: X ← X + (K − σM)⁻¹(B − (K − σM)X). B is destroyed. */
  async refine(b: Block, x: Block): Promise<void> {
    await this.subtractProduct(x, b);
    await this.solve(b, b);
    this.context.algebra.add(1, b, x);
  }

  /** Counts the `work` as solves, and gives it a few columns at a time. It may take more seconds for each eight. */
  async inParts(x: Block, y: Block, work: (source: Block, target: Block) => void, moreSeconds = 0): Promise<void> {
    const { operator, algebra } = this.context;
    for (const [from, to] of ranges(x.columns, 16)) {
      work(columnRange(x, from, to), columnRange(y, from, to));
      operator.work.solves = (operator.work.solves ?? 0) + to - from;
      operator.seconds += Math.ceil((to - from) / 8) * (this.solveSeconds + moreSeconds);
      await algebra.pause();
    }
  }
}
