/** Sparse matrices whose eigenvalues are known without an eigensolver. */
import { closedFormSpectrum, generateMatrix } from "../../datasets/generated/index.ts";
import { Random } from "../../kernels/random.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";

export interface Known {
  matrix: CsrMatrix;
  /** Ascending. It may leave out values that no test asks for, if `norm` is given. */
  spectrum: number[];
  norm?: number;
}

export type Entry = [row: number, column: number, value: number];

export const range = (count: number) => Array.from({ length: count }, (_, i) => i);
export const repeat = <Item>(count: number, item: Item): Item[] => new Array(count).fill(item);
export const evenly = (count: number, from: number, to: number) =>
  range(count).map((i) => from + ((to - from) * i) / Math.max(1, count - 1));

const ascending = (values: Iterable<number>) => [...values].sort((a, b) => a - b);

/** Each entry off the diagonal stands for its mirror image too. Duplicates are summed. */
export function symmetric(size: number, entries: Iterable<Entry>): CsrMatrix {
  const rows = range(size).map(() => new Map<number, number>());
  for (const [i, j, value] of entries) {
    rows[i].set(j, (rows[i].get(j) ?? 0) + value);
    rows[j].set(i, rows[i].get(j) as number);
  }
  const sorted = rows.map((row) => [...row].sort(([a], [b]) => a - b));
  const rowPointers = new Int32Array(size + 1);
  for (let i = 0; i < size; i++) rowPointers[i + 1] = rowPointers[i] + sorted[i].length;
  const flat = sorted.flat();
  return {
    size,
    rowPointers,
    columnIndices: Int32Array.from(flat, ([column]) => column),
    values: Float64Array.from(flat, ([, value]) => value),
  };
}

/** Both triangles. */
export function entriesOf({ size, rowPointers, columnIndices, values }: CsrMatrix): Entry[] {
  return range(size).flatMap((row) =>
    range(rowPointers[row + 1] - rowPointers[row]).map((k): Entry => {
      return [row, columnIndices[rowPointers[row] + k], values[rowPointers[row] + k]];
    }),
  );
}

export function toRows(matrix: CsrMatrix): number[][] {
  const rows = range(matrix.size).map(() => repeat(matrix.size, 0));
  for (const [i, j, value] of entriesOf(matrix)) rows[i][j] = value;
  return rows;
}

export function generated(name: string): Known {
  return { matrix: generateMatrix(name), spectrum: [...(closedFormSpectrum(name) as Float64Array)] };
}

export function diagonal(values: number[]): Known {
  const entries = values.flatMap((value, i): Entry[] => (value === 0 ? [] : [[i, i, value]]));
  return { matrix: symmetric(values.length, entries), spectrum: ascending(values) };
}

/** Q·diag(values)·Qᵀ, where Q is two rounds of rotations of random pairs of rows, so that it stays sparse. */
export function withSpectrum(values: number[], seed = 1): Known {
  const random = new Random(seed, 0x73706563);
  let q = values.map((_, i) => new Map([[i, 1]]));
  for (let round = 0; round < 2; round++) {
    q = q
      .map((row) => ({ row, key: random.uniform() }))
      .sort((a, b) => a.key - b.key)
      .map(({ row }) => row);
    for (let i = 0; i + 1 < q.length; i += 2) {
      const angle = 2 * Math.PI * random.uniform();
      const [c, s] = [Math.cos(angle), Math.sin(angle)];
      [q[i], q[i + 1]] = [combine(c, q[i], s, q[i + 1]), combine(-s, q[i], c, q[i + 1])];
    }
  }
  const entries = q.flatMap((vector, k) =>
    [...vector].flatMap(([i, x]) =>
      [...vector].flatMap(([j, y]): Entry[] => (j <= i ? [[i, j, values[k] * x * y]] : [])),
    ),
  );
  return { matrix: symmetric(values.length, entries), spectrum: ascending(values) };
}

function combine(a: number, x: Map<number, number>, b: number, y: Map<number, number>) {
  return new Map([...x.keys(), ...y.keys()].map((i) => [i, a * (x.get(i) ?? 0) + b * (y.get(i) ?? 0)]));
}

export function blockDiagonal(blocks: Known[]): Known {
  const entries: Entry[] = [];
  let offset = 0;
  for (const { matrix } of blocks) {
    for (const [i, j, value] of entriesOf(matrix)) if (j <= i) entries.push([offset + i, offset + j, value]);
    offset += matrix.size;
  }
  return { matrix: symmetric(offset, entries), spectrum: ascending(blocks.flatMap(({ spectrum }) => spectrum)) };
}

export function scaled({ matrix, spectrum }: Known, factor: number): Known {
  return {
    matrix: { ...matrix, values: matrix.values.map((value) => factor * value) },
    spectrum: ascending(spectrum.map((value) => factor * value)),
  };
}

export function shifted({ matrix, spectrum }: Known, shift: number): Known {
  const lower = entriesOf(matrix).filter(([i, j]) => j <= i);
  return {
    matrix: symmetric(matrix.size, [...lower, ...range(matrix.size).map((i): Entry => [i, i, shift])]),
    spectrum: spectrum.map((value) => value + shift),
  };
}

export function normalisedCycle(size: number): Known {
  const entries = range(size).flatMap((i): Entry[] => [
    [i, i, 1],
    [i, (i + 1) % size, -0.5],
  ]);
  const spectrum = ascending(range(size).map((k) => 1 - Math.cos((2 * Math.PI * k) / size)));
  return { matrix: symmetric(size, entries), spectrum };
}

function graphLaplacian(size: number, edges: [number, number][]): CsrMatrix {
  const entries = edges.flatMap(([i, j]): Entry[] => [
    [i, i, 1],
    [j, j, 1],
    [i, j, -1],
  ]);
  return symmetric(size, entries);
}

export function pathLaplacian(size: number): Known {
  const edges = range(size - 1).map((i): [number, number] => [i, i + 1]);
  const spectrum = range(size).map((k) => 4 * Math.sin((Math.PI * k) / (2 * size)) ** 2);
  return { matrix: graphLaplacian(size, edges), spectrum };
}

/** One row is dense. */
export function starLaplacian(size: number): Known {
  const edges = range(size - 1).map((i): [number, number] => [0, i + 1]);
  return { matrix: graphLaplacian(size, edges), spectrum: [0, ...repeat(size - 2, 1), size] };
}

/** The adjacency matrix of the cube: the eigenvalue d − 2k has the multiplicity d choose k. */
export function hypercube(dimension: number): Known {
  const vertices = range(2 ** dimension);
  const setBits = (vertex: number) => range(dimension).filter((bit) => vertex & (1 << bit));
  const entries = vertices.flatMap((i) => setBits(i).map((bit): Entry => [i, i ^ (1 << bit), 1]));
  const spectrum = ascending(vertices.map((i) => dimension - 2 * setBits(i).length));
  return { matrix: symmetric(vertices.length, entries), spectrum };
}

/** uuᵀ with ‖u‖² = 5. */
export function rankOne(size: number): Known {
  const direction = range(size).map((i) => Math.sin(i + 1));
  const factor = 5 / direction.reduce((sum, x) => sum + x * x, 0);
  const entries = range(size).flatMap((i) =>
    range(i + 1).map((j): Entry => [i, j, factor * direction[i] * direction[j]]),
  );
  return { matrix: symmetric(size, entries), spectrum: [...repeat(size - 1, 0), 5] };
}

/** The stiffness matrix T² of a simply supported beam, for T = tridiag(−1, 2, −1), scaled to about this norm. */
export function beam(size: number, norm: number): Known {
  const entries = range(size).flatMap((i): Entry[] => [
    [i, i, i === 0 || i === size - 1 ? 5 : 6],
    [i, i + 1, -4],
    [i, i + 2, 1],
  ]);
  const inside = entries.filter(([, j]) => j < size);
  const spectrum = range(size).map((k) => 16 * Math.sin((Math.PI * (k + 1)) / (2 * (size + 1))) ** 4);
  return scaled({ matrix: symmetric(size, inside), spectrum }, norm / 16);
}
