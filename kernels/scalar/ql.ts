import type { Int } from "./int.ts";

/**
 * Implicit QL steps on a tridiagonal matrix of norm about 1, until it is diagonal or the rotations might not fit. Writes
 * each step's (c, s) pairs, and returns each one's (low, high): none once the matrix is diagonal.
 */
export function qlSweeps(outD: Float64Array, outE: Float64Array, outRotations: Float64Array): Int32Array {
  const order = outD.length;
  const sweeps: Int[] = [];
  for (let low = 0, used = 0; low < order && used + 2 * order <= outRotations.length; ) {
    let high = low;
    while (high < order - 1 && Math.abs(outE[high]) > Number.EPSILON / 4) high++;
    if (high === low) {
      low++;
      continue;
    }
    sweep(outD, outE, low, high, outRotations, used);
    sweeps.push(low);
    sweeps.push(high);
    used += 2 * (high - low);
  }
  const result = new Int32Array(sweeps.length);
  result.set(sweeps);
  return result;
}

/** One QL step with Wilkinson's shift on the unreduced part [low, high]. */
function sweep(d: Float64Array, e: Float64Array, low: Int, high: Int, rotations: Float64Array, first: Int): void {
  const ratio = (d[low + 1] - d[low]) / (e[low] * 2);
  const root = Math.sqrt(ratio * ratio + 1);
  let g = d[high] - d[low] + e[low] / (ratio < 0 ? ratio - root : ratio + root);
  let c: number = 1;
  let s: number = 1;
  let p: number = 0;
  for (let i = high - 1, next = first; i >= low; i--) {
    const f = s * e[i];
    const b = c * e[i];
    let r = Math.sqrt(f * f + g * g);
    if (r < 1e-140) r = Math.sqrt(f * 1e160 * (f * 1e160) + g * 1e160 * (g * 1e160)) / 1e160;
    e[i + 1] = r;
    s = r > 0 ? f / r : 0;
    c = r > 0 ? g / r : 1;
    g = d[i + 1] - p;
    r = (d[i] - g) * s + c * 2 * b;
    p = s * r;
    d[i + 1] = g + p;
    g = c * r - b;
    rotations[next++] = c;
    rotations[next++] = s;
  }
  d[low] -= p;
  e[low] = g;
  e[high] = 0;
}
