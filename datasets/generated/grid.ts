import type { CsrMatrix } from "../../matrix/csr.ts";
import { checkCapacity, checkShape } from "../../matrix/limits.ts";

/** The nearest-neighbour stencil on a grid with open ends: −1 to each neighbour. The first axis runs fastest. */
export function gridMatrix(sides: readonly number[], nextDiagonal: () => number): CsrMatrix {
  const size = pointCount(sides);
  const entries = sides.reduce((sum, side) => sum + 2 * (size - size / side), size);
  checkCapacity(size, entries);
  const strides = sides.map((_, axis) => pointCount(sides.slice(0, axis)));
  const position = sides.map(() => 0);
  const rowPointers = new Int32Array(size + 1);
  const columnIndices = new Int32Array(entries);
  const values = new Float64Array(entries).fill(-1);
  for (let row = 0, p = 0; row < size; row++) {
    for (let axis = sides.length - 1; axis >= 0; axis--) {
      if (position[axis] > 0) columnIndices[p++] = row - strides[axis];
    }
    values[p] = nextDiagonal();
    columnIndices[p++] = row;
    for (let axis = 0; axis < sides.length; axis++) {
      if (position[axis] < sides[axis] - 1) columnIndices[p++] = row + strides[axis];
    }
    rowPointers[row + 1] = p;
    for (let axis = 0; axis < sides.length && ++position[axis] === sides[axis]; axis++) position[axis] = 0;
  }
  return { size, rowPointers, columnIndices, values };
}

/** The Dirichlet Laplacian's eigenvalues, ascending: the sums over the axes of 4 sin²(kπ/(2(m + 1))), k = 1…m. */
export function laplacianSpectrum(sides: readonly number[]): Float64Array {
  const spectrum = new Float64Array(pointCount(sides));
  let filled = 1;
  for (const side of sides) {
    for (let k = side; k >= 1; k--) {
      const term = 4 * Math.sin((k * Math.PI) / (2 * (side + 1))) ** 2;
      for (let i = 0; i < filled; i++) spectrum[(k - 1) * filled + i] = spectrum[i] + term;
    }
    filled *= side;
  }
  return spectrum.sort();
}

function pointCount(sides: readonly number[]): number {
  const size = sides.reduce((product, side) => product * side, 1);
  checkShape(size, size);
  return size;
}
