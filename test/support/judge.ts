/** An independent verdict on a result, for any selection and pencil. */
import assert from "node:assert/strict";
import {
  type CountEstimate,
  type Interval,
  type Selection,
  type SolveOptions,
  type SolveResult,
  type SvdResult,
  solve,
} from "../../index.ts";
import { type CsrMatrix, type GeneralMatrix, multiplyCsr } from "../../matrix/csr.ts";
import type { KnownPencil } from "./known-pencils.ts";
import { type Entry, entriesOf, range, symmetric } from "./known-spectra.ts";

const EPSILON = Number.EPSILON;

function dot(x: Float64Array, y: Float64Array) {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

function times(matrix: CsrMatrix | undefined, x: Float64Array) {
  const y = x.slice();
  if (matrix) multiplyCsr(matrix, x, y);
  return y;
}

/** From below, by the power method. */
function normOf(matrix: CsrMatrix) {
  let [x, norm] = [new Float64Array(matrix.size).map((_, i) => Math.sin((i + 1) ** 2)), 0];
  for (let step = 0; step < 60; step++) {
    const length = Math.sqrt(dot(x, x)) || 1;
    x = times(
      matrix,
      x.map((entry) => entry / length),
    );
    norm = Math.sqrt(dot(x, x));
  }
  return norm;
}

/** What is wrong with the values: each must lie within its bound of its own eigenvalue, and none may be skipped. */
export function valueFault(
  { eigenvalues, errorBounds }: SolveResult,
  spectrum: number[],
  selection: Selection,
  allowance: number,
) {
  const count = eigenvalues.length;
  const largest = Math.max(-spectrum[0], spectrum[spectrum.length - 1]);
  const slackAt = (i: number) => errorBounds[i] + allowance + 4 * EPSILON * Math.abs(eigenvalues[i]);
  const matches = (first: number) =>
    eigenvalues.every((value, i) => Math.abs(value - spectrum[first + i]) <= slackAt(i));
  const starts = range(Math.max(0, spectrum.length - count + 1)).filter(matches);
  if (starts.length === 0) return "the values are no run of eigenvalues within their bounds";

  if ("length" in selection) {
    const [a, b] = selection;
    // An eigenvalue of the interval may be left out only if the oracle cannot tell that it is inside.
    const isDue = (value?: number) => value !== undefined && a + allowance <= value && value <= b - allowance;
    const isWhole = (first: number) =>
      !spectrum.slice(0, first).some(isDue) && !spectrum.slice(first + count).some(isDue);
    if (!starts.some(isWhole)) return `an eigenvalue is missing: ${count} of ${spectrum.filter(isDue).length}`;
    const slack = (value: number, i: number) =>
      Math.min(2e3 * EPSILON * largest, 1e4 * slackAt(i) + 1e-9 * Math.abs(value)) + slackAt(i);
    return eigenvalues.some((value, i) => Math.max(a - value, value - b) > slack(value, i))
      ? "a value is outside"
      : undefined;
  }
  const asked = "lowest" in selection ? selection.lowest : "highest" in selection ? selection.highest : selection.count;
  if (count !== asked) return `${count} values came back`;
  const distance = (value: number) =>
    "lowest" in selection ? value : "highest" in selection ? -value : Math.abs(value - selection.nearest);
  const reach = Math.max(
    ...eigenvalues.map((value, i) => distance(value) - 2 * slackAt(i) - 4 * EPSILON * Math.abs(distance(value))),
  );
  const skipsNone = (first: number) =>
    spectrum.every((value, i) => (i >= first && i < first + count) || distance(value) >= reach - allowance);
  return starts.some(skipsNone) ? undefined : "a nearer eigenvalue was skipped";
}

/** A count must hold every eigenvalue of the closed interval. One that is called exact may hold none that is clearly outside. */
export function countFault(
  { count, isExact, warnings }: CountEstimate,
  spectrum: number[],
  [a, b]: Interval,
  allowance = 0,
) {
  if (!isExact) return warnings.length > 0 ? undefined : "a count in doubt has no warning";
  const within = (from: number, to: number) => spectrum.filter((value) => from <= value && value <= to).length;
  const largest = Math.max(-spectrum[0], spectrum[spectrum.length - 1]);
  const slack = (end: number) => allowance + 1e-6 * (Math.abs(end) || Math.min(b - a || largest, largest)) || 0;
  const [fewest, most] = [within(a + allowance, b - allowance), within(a - slack(a), b + slack(b))];
  return fewest <= count && count <= most ? undefined : `the exact count is ${count}, not ${fewest} to ${most}`;
}

export function vectorFault(result: SolveResult, pencil: Omit<KnownPencil, "spectrum">, tolerance: number) {
  const { matrix, mass, massCondition = 0 } = pencil;
  const { eigenvalues, eigenvectors, residuals, errorBounds, slices } = result;
  const [stiffnessNorm, massNorm] = [normOf(matrix), mass ? normOf(mass) : 0];
  const weighted = eigenvectors.map((x) => times(mass, x));
  for (const [i, x] of eigenvectors.entries()) {
    const r = times(matrix, x).map((entry, k) => entry - eigenvalues[i] * weighted[i][k]);
    const residual = Math.sqrt(dot(r, r) / dot(x, x)) / (stiffnessNorm + Math.abs(eigenvalues[i]) * massNorm || 1);
    if (!(residual <= 1.1 * tolerance + 8 * EPSILON)) return `pair ${i} has the residual ${residual}`;
    if (!(Math.abs(residual - residuals[i]) <= 0.25 * residual + 2e-14))
      return `residual ${residual} is given as ${residuals[i]}`;
    for (let j = 0; j <= i; j++) {
      const error = Math.abs(dot(x, weighted[j]) - Number(i === j));
      // Across slices, the promise is no more than the errors over the gap.
      const across =
        slices > 1
          ? Math.max(
              1e-6,
              Math.min(
                1e-2,
                (2 * errorBounds[i] + 2 * errorBounds[j]) /
                  (eigenvalues[i] - eigenvalues[j] || Number.POSITIVE_INFINITY),
              ),
            )
          : 0;
      if (!(error <= Math.max(across, 2e-10, 100 * tolerance, 64 * EPSILON * massCondition)))
        return `XᵀMX is off by ${error} at (${i}, ${j})`;
    }
  }
  return undefined;
}

/**
 * What is wrong with a result that claims to have converged, if anything. `allowance` is the error of the known values,
 * beyond what a bound must cover anyway.
 */
export function faultOf(
  result: SolveResult,
  known: KnownPencil,
  selection: Selection,
  allowance = 0,
  tolerance = 1e-12,
) {
  const { eigenvalues, eigenvectors, errorBounds, residuals } = result;
  if ([eigenvectors, errorBounds, residuals].some(({ length }) => length !== eigenvalues.length))
    return "the lists differ in length";
  if (eigenvalues.some((value, i) => value < eigenvalues[i - 1])) return "the values do not ascend";
  return valueFault(result, known.spectrum, selection, allowance) ?? vectorFault(result, known, tolerance);
}

/** Solves on one thread, and fails the test unless the result is converged and right. */
export async function solveAndJudge(
  known: KnownPencil,
  selection: Selection,
  options: SolveOptions = {},
  allowance = 0,
) {
  const result = await solve(known.matrix, selection, { threads: 1, mass: known.mass, ...options });
  assert.equal(result.status, "converged", result.message);
  assert.equal(faultOf(result, known, selection, allowance, options.tolerance), undefined);
  return result;
}

/** The same checks as for real vectors, on z and iz in a real form that is built here. */
export function complexFault(result: SolveResult, pencil: Omit<KnownPencil, "spectrum">, tolerance = 1e-12) {
  const { size } = pencil.matrix;
  const stacked = (matrix: CsrMatrix) =>
    symmetric(
      2 * size,
      entriesOf(matrix).flatMap(([i, j, x], p): Entry[] => [
        ...(j <= i
          ? ([
              [i, j, x],
              [size + i, size + j, x],
            ] as Entry[])
          : []),
        [size + i, j, matrix.imaginary?.[p] ?? 0],
      ]),
    );
  const part = (z: Float64Array, which: number, sign = 1) => range(size).map((k) => sign * z[2 * k + which]);
  const twice = (list: number[]) => list.flatMap((item) => [item, item]);
  const eigenvectors = result.eigenvectors.flatMap((z) => [
    Float64Array.from([...part(z, 0), ...part(z, 1)]),
    Float64Array.from([...part(z, 1, -1), ...part(z, 0)]),
  ]);
  const doubled = {
    ...result,
    eigenvalues: twice(result.eigenvalues),
    residuals: twice(result.residuals),
    errorBounds: twice(result.errorBounds),
    eigenvectors,
  };
  return vectorFault(doubled, { matrix: stacked(pencil.matrix), mass: pencil.mass && stacked(pencil.mass) }, tolerance);
}

export function tripletFault({ singularValues, leftVectors, rightVectors, norm }: SvdResult, matrix: GeneralMatrix) {
  const entries = entriesOf({ ...matrix, size: matrix.shape[0] });
  for (const [k, sigma] of singularValues.entries()) {
    const [u, v] = [leftVectors[k], rightVectors[k]];
    if (u.length !== matrix.shape[0] || v.length !== matrix.shape[1]) return "a vector has the wrong length";
    const [first, second] = [u.map((x) => -sigma * x), v.map((x) => -sigma * x)];
    for (const [i, j, x] of entries) {
      first[i] += x * v[j];
      second[j] += x * u[i];
    }
    const residual = Math.sqrt((dot(first, first) + dot(second, second)) / 2) / norm;
    if (!(residual <= 1.01e-12)) return `triplet ${k} has the residual ${residual}`;
    for (const side of [leftVectors, rightVectors]) {
      const errors = range(k + 1).map((j) => Math.abs(dot(side[k], side[j]) - Number(j === k)));
      if (!(Math.max(...errors) <= 1e-10)) return `vector ${k} is off orthonormal by ${Math.max(...errors)}`;
    }
  }
  return undefined;
}
