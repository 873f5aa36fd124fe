import { type Block, column, columnList, columnRange, copyInto, square, zeros } from "../block.ts";
import { makeReflector } from "../dense/householder.ts";
import type { DenseKernels } from "../types.ts";

function dot(x: Float64Array, y: Float64Array): number {
  // Short partial sums keep the rounding error from growing with the length.
  let total = 0;
  for (let from = 0; from < x.length; from += 256) {
    let sum = 0;
    for (let i = from, to = Math.min(x.length, from + 256); i < to; i++) sum += x[i] * y[i];
    total += sum;
  }
  return total;
}

function axpby(a: number, x: Float64Array, b: number, y: Float64Array): void {
  for (let i = 0; i < x.length; i++) y[i] = a * x[i] + b * y[i];
}

function dotColumns(a: Block, b: Block, out: Float64Array, weights?: Float64Array): void {
  const weighted = zeros(weights ? a.rows : 0, 1);
  for (let j = 0; j < a.columns; j++) {
    if (weights) scaleRows(weights, columnRange(a, j, j + 1), weighted);
    out[j] = dot(weights ? weighted.data : column(a, j), column(b, j));
  }
}

function axpbyColumns(a: Float64Array, x: Block, b: number, y: Block): void {
  for (let j = 0; j < x.columns; j++) axpby(a[j], column(x, j), b, column(y, j));
}

function multiplyAdd(alpha: number, a: Block, b: Block, beta: number, c: Block): void {
  for (let j = 0; j < c.columns; j++) {
    const target = column(c, j);
    if (beta === 0) target.fill(0);
    else axpby(0, target, beta, target);
    for (const [p, factor] of column(b, j).entries()) axpby(alpha * factor, column(a, p), 1, target);
  }
}

function transform(a: Block, g: Block): void {
  const product = zeros(a.rows, g.columns);
  multiplyAdd(1, a, g, 0, product);
  copyInto(a, product);
}

function addInnerProducts(a: Block, b: Block, c: Block): void {
  for (let j = 0; j < c.columns; j++) {
    const right = column(b, j);
    for (let i = 0; i < c.rows; i++) c.data[i + j * c.stride] += dot(column(a, i), right);
  }
}

function scaleRows(factors: Float64Array, x: Block, y: Block): void {
  for (let j = 0; j < x.columns; j++) {
    const [source, target] = [column(x, j), column(y, j)];
    for (let i = 0; i < factors.length; i++) target[i] = factors[i] * source[i];
  }
}

/** Each update A − v·wᵀ − w·vᵀ is put off to the next step and made in the same pass as that step's product. */
function tridiagonalise(a: Block, from: number, to: number, work: Block): void {
  const [diagonal, offDiagonal, tau, ...products] = columnList(work);
  for (let k = from; k < to; k++) {
    const [entries, w] = [column(a, k).subarray(k), products[k % 2].subarray(k)];
    const v = k > 0 ? column(a, k - 1).subarray(k) : w;
    for (let i = 0; i < entries.length; i++) entries[i] -= v[i] * w[0] + w[i] * v[0];
    diagonal[k] = entries[0];
    if (k === a.rows - 1) break;

    const [x, y] = [entries.subarray(1), products[(k + 1) % 2].subarray(k + 1)];
    ({ beta: offDiagonal[k], tau: tau[k] } = makeReflector(portableDense, x));
    updateAndMultiply(square(a, k + 1), v.subarray(1), w.subarray(1), x, y);
    axpby((-(tau[k] ** 2) / 2) * dot(x, y), x, tau[k], y);
  }
}

/** A ← A − v·wᵀ − w·vᵀ, then y = A·x. */
function updateAndMultiply(a: Block, v: Float64Array, w: Float64Array, x: Float64Array, y: Float64Array): void {
  y.fill(0);
  for (let j = 0; j < a.columns; j++) {
    const entries = column(a, j);
    for (let i = j; i < a.rows; i++) {
      entries[i] -= v[i] * w[j] + w[i] * v[j];
      y[j] += entries[i] * x[i];
      if (i > j) y[i] += entries[i] * x[j];
    }
  }
}

function applyReflectors(z: Block, reflectors: Block, tau: Float64Array): void {
  const product = new Float64Array(z.rows);
  for (let k = 0; k < tau.length; k++) {
    const v = column(reflectors, k);
    product.fill(0);
    for (let j = k; j < z.columns; j++) axpby(v[j], column(z, j), 1, product);
    for (let j = k; j < z.columns; j++) axpby(-tau[k] * v[j], product, 1, column(z, j));
  }
}

function applyRotations({ data, rows, stride }: Block, sweeps: Int32Array, rotations: Float64Array): void {
  for (let sweep = 0, next = 0; sweep < sweeps.length; sweep += 2) {
    for (let j = sweeps[sweep + 1]; j > sweeps[sweep]; j--) {
      const c = rotations[next++];
      const s = rotations[next++];
      for (let at = j * stride; at < j * stride + rows; at++) {
        const left = data[at - stride];
        data[at - stride] = c * left - s * data[at];
        data[at] = s * left + c * data[at];
      }
    }
  }
}

export const portableDense: DenseKernels = {
  dot,
  axpby,
  dotColumns,
  axpbyColumns,
  multiplyAdd,
  transform,
  addInnerProducts,
  scaleRows,
  tridiagonalise,
  applyReflectors,
  applyRotations,
};
