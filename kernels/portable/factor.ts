import type { CsrMatrix } from "../../matrix/csr.ts";
import { type Block, column } from "../block.ts";
import { inverse } from "../scalar/int.ts";
import { frontEntries, frontFlops } from "../scalar/ordering/fronts.ts";
import { multiplyCsr } from "../scalar/rectangular.ts";
import type { Analysis, FactorCounts, FactorJob, FactorKernels, Placed, Sweep } from "../types.ts";
import { Front } from "./front.ts";

/** The eliminated columns of a front. */
type Panel = Pick<Front, "variables" | "data" | "diagonal" | "offDiagonal" | "done">;

/** The multifrontal method, one front and one vector at a time. A variable is a place in the order of the analysis. */
export class PortableFactor implements FactorKernels {
  private readonly analysis: Analysis;
  private readonly stiffness: CsrMatrix;
  private readonly mass: CsrMatrix | undefined;
  private readonly places: Int32Array;
  private panels: Panel[] = [];
  private scale: Float64Array = new Float64Array();
  private tally = { negative: 0, zero: 0, delayed: 0, entries: 0, flops: 0, dropped: 0 };
  private steps: Generator<number, void> | undefined;

  constructor(analysis: Analysis, stiffness: CsrMatrix, mass?: CsrMatrix) {
    this.analysis = analysis;
    this.stiffness = stiffness;
    this.mass = mass;
    this.places = inverse(analysis.order);
  }

  start(job: FactorJob): void {
    this.tally = { negative: 0, zero: 0, delayed: 0, entries: 0, flops: 0, dropped: 0 };
    if (job.keeps) [this.panels, this.scale] = [[], job.scale];
    this.steps = this.factorise(job);
  }

  advance(flops: number): number {
    for (let spent = 0; spent < flops; ) {
      const step = this.steps?.next();
      if (!step || step.done) return 1;
      spent += step.value;
    }
    return Math.min(0.99, this.tally.flops / this.analysis.flops);
  }

  counts(): FactorCounts {
    return { ...this.tally };
  }

  pivots(): Float64Array {
    const pivots = new Float64Array(this.places.length);
    for (const { variables, diagonal, done } of this.panels) {
      for (let k = 0; k < done; k++) pivots[this.analysis.order[variables[k]]] = diagonal[k];
    }
    return pivots;
  }

  sweep(op: Sweep, before: Float64Array, x: Block, after: Float64Array, y: Block, placed: Placed): void {
    const [isXPlaced, isYPlaced] = ["X", "Y"].map((name) => placed === name || placed === "both");
    const { panels, places } = this;
    if (op !== "none" && panels.length === 0) throw new RangeError("no factor is kept");
    const reversed = panels.toReversed();
    const z = new Float64Array(places.length);
    for (let c = 0; c < x.columns; c++) {
      const [source, target] = [column(x, c), column(y, c)];
      for (let i = 0; i < z.length; i++) z[places[i]] = before[i] * source[isXPlaced ? places[i] : i];
      if (op === "mass by G" || op === "inverse Gt") {
        for (const panel of panels) divideByRoot(panel, z);
        for (const panel of reversed) gather(panel, z, -1);
      }
      if (op === "mass by G") this.multiplyMass(z);
      if (op === "mass by G" || op === "inverse G") {
        for (const panel of panels) scatter(panel, z, -1);
        for (const panel of panels) divideByRoot(panel, z);
      }
      if (op === "solve" || op === "inverse L") for (const panel of panels) scatter(panel, z, -1);
      if (op === "solve") for (const panel of panels) divide(panel, z);
      if (op === "solve" || op === "inverse Lt") for (const panel of reversed) gather(panel, z, -1);
      if (op === "L") for (const panel of reversed) scatter(panel, z, 1);
      if (op === "Lt") for (const panel of panels) gather(panel, z, 1);
      for (let i = 0; i < z.length; i++) target[isYPlaced ? places[i] : i] = after[i] * z[places[i]];
    }
  }

  discard(): void {
    this.panels = [];
  }

  close(): void {
    this.discard();
    this.steps = undefined;
  }

  /** z ← SMS·z */
  private multiplyMass(z: Float64Array): void {
    const { places, scale, mass } = this;
    const x = scale.map((factor, row) => factor * z[places[row]]);
    const y = x.slice();
    if (mass) multiplyCsr(mass, x, y);
    for (const [row, entry] of y.entries()) z[places[row]] = scale[row] * entry;
  }

  /** Yields the flops of each step. */
  private *factorise(job: FactorJob): Generator<number, void> {
    const { parents } = this.analysis;
    const waiting = new Map<number, Front[]>();
    const positions = new Int32Array(this.places.length);
    for (const [index, parent] of parents.entries()) {
      const front = this.assemble(index, waiting.get(index) ?? [], positions, job);
      waiting.delete(index);
      while (front.eliminateOne(job)) yield 100 + (front.variables.length - front.done) ** 2;
      if (parent < 0) this.tally.dropped = Math.max(this.tally.dropped, front.dropRest());
      else if (!waiting.get(parent)?.push(front)) waiting.set(parent, [front]);
      this.count(front);
      const { variables, data, diagonal, offDiagonal, done } = front;
      if (job.keeps)
        this.panels.push({ variables, data: data.slice(0, done * variables.length), diagonal, offDiagonal, done });
    }
  }

  /** The variables are those that the children delayed, then the front's own, then the rows below. */
  private assemble(index: number, children: readonly Front[], positions: Int32Array, job: FactorJob): Front {
    const { order, firstColumns, rowPointers, rows } = this.analysis;
    const summed = children.flatMap(({ variables, done, summed }) => [...variables.subarray(done, summed)]);
    for (let place = firstColumns[index]; place < firstColumns[index + 1]; place++) summed.push(place);
    const variables = Int32Array.from([...summed, ...rows.subarray(rowPointers[index], rowPointers[index + 1])]);
    for (const [position, variable] of variables.entries()) positions[variable] = position;
    const front = new Front(variables, summed.length);

    const addRow = ({ rowPointers, columnIndices, values }: CsrMatrix, factor: number, place: number): void => {
      const row = order[place];
      for (let p = rowPointers[row]; p < rowPointers[row + 1]; p++) {
        const other = this.places[columnIndices[p]];
        if (other < place) continue;
        front.data[front.at(positions[other], positions[place])] +=
          factor * job.scale[row] * job.scale[columnIndices[p]] * values[p];
      }
    };
    for (let place = firstColumns[index]; place < firstColumns[index + 1]; place++) {
      addRow(this.stiffness, 1, place);
      if (this.mass) addRow(this.mass, -job.shift, place);
      else front.data[front.at(positions[place], positions[place])] -= job.shift * job.scale[order[place]] ** 2;
    }
    for (const child of children) {
      const targets = child.variables.map((variable) => positions[variable]);
      for (let j = child.done; j < targets.length; j++) {
        const [from, to] = [j * targets.length, targets[j] * variables.length];
        for (let i = j; i < targets.length; i++) front.data[to + targets[i]] += child.data[from + i];
      }
    }
    return front;
  }

  private count({ variables, summed, done, diagonal, offDiagonal }: Front): void {
    const { tally } = this;
    for (let k = 0; k < done; k++) {
      const [a, b] = [diagonal[k], offDiagonal[k]];
      if (b !== 0) tally.negative += (a / b) * (diagonal[++k] / b) < 1 ? 1 : a < 0 ? 2 : 0;
      else if (a < 0) tally.negative++;
      else if (a === 0) tally.zero++;
    }
    tally.delayed += summed - done;
    tally.entries += frontEntries(done, variables.length - done);
    tally.flops += frontFlops(done, variables.length - done);
  }
}

/** z ← Lz for the sign 1, and z ← L⁻¹z for −1, over one panel. */
function scatter({ variables, data, done }: Panel, z: Float64Array, sign: 1 | -1): void {
  const order = variables.length;
  for (let step = 0; step < done; step++) {
    const k = sign < 0 ? step : done - 1 - step;
    const factor = sign * z[variables[k]];
    for (let i = k + 1; i < order; i++) z[variables[i]] += factor * data[i + k * order];
  }
}

/** The same for Lᵀ. */
function gather({ variables, data, done }: Panel, z: Float64Array, sign: 1 | -1): void {
  const order = variables.length;
  for (let step = 0; step < done; step++) {
    const k = sign > 0 ? step : done - 1 - step;
    let sum = 0;
    for (let i = k + 1; i < order; i++) sum += data[i + k * order] * z[variables[i]];
    z[variables[k]] += sign * sum;
  }
}

function divide({ variables, diagonal, offDiagonal, done }: Panel, z: Float64Array): void {
  for (let k = 0; k < done; k++) {
    const [first, b] = [variables[k], offDiagonal[k]];
    if (b === 0) {
      z[first] = diagonal[k] === 0 ? 0 : z[first] / diagonal[k];
      continue;
    }
    const [p, q, second] = [diagonal[k] / b, diagonal[++k] / b, variables[k]];
    const factor = 1 / (b * (p * q - 1));
    [z[first], z[second]] = [factor * (q * z[first] - z[second]), factor * (p * z[second] - z[first])];
  }
}

/** For a positive definite D. A 2 × 2 block E has √E = (E + s·I)/√(tr E + 2s), with s = √det E. */
function divideByRoot({ variables, diagonal, offDiagonal, done }: Panel, z: Float64Array): void {
  for (let k = 0; k < done; k++) {
    const [first, a, b] = [variables[k], diagonal[k], offDiagonal[k]];
    if (b === 0) {
      z[first] /= Math.sqrt(a);
      continue;
    }
    const [c, second] = [diagonal[++k], variables[k]];
    const s = Math.sqrt(a * c - b * b);
    const factor = 1 / (s * Math.sqrt(a + c + 2 * s));
    [z[first], z[second]] = [
      factor * ((c + s) * z[first] - b * z[second]),
      factor * ((a + s) * z[second] - b * z[first]),
    ];
  }
}
