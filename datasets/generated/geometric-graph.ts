import type { Random } from "../../kernels/random.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import { checkCapacity, checkShape } from "../../matrix/limits.ts";

/** Points of the unit square, numbered cell by cell in a grid of `side` × `side` cells. */
interface BinnedPoints {
  readonly side: number;
  readonly cellStarts: Int32Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** The mean degree of the DIMACS10 graphs, whose radius is 0.55·√(ln n / n). */
export function dimacsDegree(size: number): number {
  return Math.PI * 0.55 ** 2 * Math.log(size);
}

/** The adjacency matrix of uniform points in the unit square, joined within the radius r for which πr²n = degree. */
export function geometricGraph(size: number, degree: number, random: Random): CsrMatrix {
  checkShape(size, size);
  checkCapacity(size, Math.ceil(size * Math.min(degree, size)), 44 * size);
  const radius = Math.sqrt(degree / (Math.PI * size));
  const points = scatterPoints(size, Math.max(1, Math.floor(Math.min(1 / radius, Math.sqrt(size)))), random);

  const rowPointers = new Int32Array(size + 1);
  const neighbours = new Int32Array(size);
  for (let i = 0; i < size; i++) rowPointers[i + 1] = rowPointers[i] + listNeighbours(points, i, radius, neighbours, 0);
  const columnIndices = new Int32Array(rowPointers[size]);
  for (let i = 0; i < size; i++) listNeighbours(points, i, radius, columnIndices, rowPointers[i]);
  return { size, rowPointers, columnIndices, values: new Float64Array(columnIndices.length).fill(1) };
}

function scatterPoints(size: number, side: number, random: Random): BinnedPoints {
  const drawn = new Float64Array(2 * size).map(() => random.uniform());
  const cellOf = (i: number): number => Math.floor(drawn[2 * i + 1] * side) * side + Math.floor(drawn[2 * i] * side);
  const cellStarts = new Int32Array(side * side + 1);
  for (let i = 0; i < size; i++) cellStarts[cellOf(i) + 1]++;
  for (let cell = 0; cell < side * side; cell++) cellStarts[cell + 1] += cellStarts[cell];
  const next = cellStarts.slice();
  const [x, y] = [new Float64Array(size), new Float64Array(size)];
  for (let i = 0; i < size; i++) {
    const place = next[cellOf(i)]++;
    x[place] = drawn[2 * i];
    y[place] = drawn[2 * i + 1];
  }
  return { side, cellStarts, x, y };
}

/** Writes the neighbours of point i, ascending, and returns their number. No cell is narrower than the radius. */
function listNeighbours(points: BinnedPoints, i: number, radius: number, target: Int32Array, offset: number): number {
  const { side, cellStarts, x, y } = points;
  const across = Math.floor(x[i] * side);
  const up = Math.floor(y[i] * side);
  let count = 0;
  for (let band = Math.max(0, up - 1); band <= Math.min(side - 1, up + 1); band++) {
    const end = cellStarts[band * side + Math.min(side, across + 2)];
    for (let j = cellStarts[band * side + Math.max(0, across - 1)]; j < end; j++) {
      const dx = x[i] - x[j];
      const dy = y[i] - y[j];
      if (dx * dx + dy * dy < radius * radius && j !== i) target[offset + count++] = j;
    }
  }
  return count;
}
