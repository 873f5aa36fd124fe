import type { FactorJob } from "../types.ts";

/**
 * A dense symmetric front, held column by column in its lower triangle. Its first `summed` variables may be eliminated,
 * by Duff and Reid's threshold pivoting with 1 × 1 and 2 × 2 blocks. Their columns then hold L.
 */
export class Front {
  readonly variables: Int32Array;
  readonly summed: number;
  readonly data: Float64Array;
  /** D. A nonzero offDiagonal[k] joins the pivots k and k + 1. */
  readonly diagonal: Float64Array;
  readonly offDiagonal: Float64Array;
  /** The variables eliminated so far. */
  done = 0;
  private cursor = 0;

  constructor(variables: Int32Array, summed: number) {
    this.variables = variables;
    this.summed = summed;
    this.data = new Float64Array(variables.length ** 2);
    this.diagonal = new Float64Array(summed);
    this.offDiagonal = new Float64Array(summed);
  }

  /** Where entry (i, j) is stored. */
  at(i: number, j: number): number {
    return Math.max(i, j) + Math.min(i, j) * this.variables.length;
  }

  /** Takes the next stable pivot, and returns false if there is none. */
  eliminateOne(job: FactorJob): boolean {
    for (let tries = this.summed - this.done; tries > 0; tries--) {
      if (this.cursor < this.done || this.cursor >= this.summed) this.cursor = this.done;
      if (this.tryColumn(this.cursor++, job)) return true;
    }
    return false;
  }

  /** Makes zero pivots of all that is left, and returns its largest entry. */
  dropRest(): number {
    let largest = 0;
    for (; this.done < this.summed; this.done++) {
      const rest = this.columnFrom(this.done, this.done);
      for (const entry of rest) largest = Math.max(largest, Math.abs(entry));
      rest.fill(0);
    }
    return largest;
  }

  private tryColumn(j: number, { threshold, tiny, pairs }: FactorJob): boolean {
    const { data } = this;
    const [a, largest] = [data[this.at(j, j)], this.largestBeside(j, j)];
    const isZero = Math.max(Math.abs(a), largest) <= tiny;
    if (isZero || (Math.abs(a) > tiny && Math.abs(a) >= threshold * largest)) {
      this.swap(this.done, j);
      if (isZero) this.columnFrom(this.done, this.done++).fill(0);
      else this.eliminateSingle();
      return true;
    }

    let [t, b] = [-1, 0];
    for (let i = this.done; pairs && i < this.summed; i++) {
      if (i !== j && Math.abs(data[this.at(i, j)]) > b) [t, b] = [i, Math.abs(data[this.at(i, j)])];
    }
    if (t < 0) return false;
    // With D = b·[[p, ±1], [±1, q]], the determinant must not cancel, and |D⁻¹| times the columns must stay bounded.
    const [p, q] = [a / b, data[this.at(t, t)] / b];
    // A joint that is as good as zero would overflow the test below.
    if (!(Math.max(Math.abs(p), Math.abs(q)) < 1e100)) return false;
    const [first, second, determinant] = [this.largestBeside(j, t), this.largestBeside(t, j), Math.abs(p * q - 1)];
    const growth = Math.max(Math.abs(q) * first + second, first + Math.abs(p) * second);
    if (!(determinant >= Math.max(1, Math.abs(p * q)) / 2 && threshold * growth <= determinant * b)) return false;
    this.swap(this.done, j);
    this.swap(this.done + 1, t === this.done ? j : t);
    this.eliminatePair();
    return true;
  }

  /** In what is left of column j, without the rows j and `other`. */
  private largestBeside(j: number, other: number): number {
    let largest = 0;
    for (let i = this.done; i < this.variables.length; i++) {
      if (i !== j && i !== other) largest = Math.max(largest, Math.abs(this.data[this.at(i, j)]));
    }
    return largest;
  }

  private swap(first: number, second: number): void {
    if (first === second) return;
    const { data, variables } = this;
    for (let i = 0; i < variables.length; i++) {
      if (i === second) continue;
      const [p, q] = [this.at(i, first), this.at(i === first ? second : i, second)];
      [data[p], data[q]] = [data[q], data[p]];
    }
    [variables[first], variables[second]] = [variables[second], variables[first]];
  }

  private eliminateSingle(): void {
    const k = this.done++;
    const column = this.columnFrom(k, 0);
    const pivot = column[k];
    this.diagonal[k] = pivot;
    for (let j = k + 1; j < column.length; j++) {
      this.subtract(j, column[j] / pivot, column);
      column[j] /= pivot;
    }
  }

  private eliminatePair(): void {
    const k = this.done;
    const [left, right] = [this.columnFrom(k, 0), this.columnFrom(k + 1, 0)];
    const b = left[k + 1];
    this.diagonal.set([left[k], right[k + 1]], k);
    this.offDiagonal[k] = b;
    const [p, q] = [left[k] / b, right[k + 1] / b];
    const factor = 1 / (b * (p * q - 1));
    left[k + 1] = 0;
    for (let j = k + 2; j < left.length; j++) {
      const [first, second] = [factor * (q * left[j] - right[j]), factor * (p * right[j] - left[j])];
      this.subtract(j, first, left);
      this.subtract(j, second, right);
      [left[j], right[j]] = [first, second];
    }
    this.done += 2;
  }

  private subtract(j: number, factor: number, source: Float64Array): void {
    const { data } = this;
    const start = j * source.length;
    if (factor !== 0) for (let i = j; i < source.length; i++) data[start + i] -= factor * source[i];
  }

  private columnFrom(j: number, row: number): Float64Array {
    const order = this.variables.length;
    return this.data.subarray(j * order + row, (j + 1) * order);
  }
}
