import { type Block, column, copyInto, zeros } from "../block.ts";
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
  multiplyAdd,
  transform,
  addInnerProducts,
  updateAndMultiply,
  applyReflectors,
  applyRotations,
};
