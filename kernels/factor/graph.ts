import type { CsrMatrix } from "../../matrix/csr.ts";
import { inRowRanges, type Steps } from "../../matrix/steps.ts";

/** The structure of a symmetric matrix, with sorted rows. */
export type Pattern = Omit<CsrMatrix, "values">;

/** An undirected graph without loops. A vertex stands for `weights[v]` rows of the matrix. */
export interface Graph {
  readonly size: number;
  readonly pointers: Int32Array;
  readonly neighbours: Int32Array;
  readonly weights: Int32Array;
}

export interface MergedGraph extends Graph {
  /** The vertex of each row. */
  readonly vertexOf: Int32Array;
}

/** The entries that either matrix has. */
export function* unionPattern(first: Pattern, second: Pattern): Steps<Pattern> {
  const rowPointers = new Int32Array(first.size + 1);
  const columnIndices = new Int32Array(first.columnIndices.length + second.columnIndices.length);
  const [left, right] = [first.columnIndices, second.columnIndices];
  const mergeRow = (row: number): void => {
    let p = first.rowPointers[row];
    let q = second.rowPointers[row];
    let next = rowPointers[row];
    const leftEnd = first.rowPointers[row + 1];
    const rightEnd = second.rowPointers[row + 1];
    while (p < leftEnd && q < rightEnd) {
      const column = Math.min(left[p], right[q]);
      columnIndices[next++] = column;
      if (left[p] === column) p++;
      if (right[q] === column) q++;
    }
    while (p < leftEnd) columnIndices[next++] = left[p++];
    while (q < rightEnd) columnIndices[next++] = right[q++];
    rowPointers[row + 1] = next;
  };
  yield* eachRow(first, mergeRow);
  return { size: first.size, rowPointers, columnIndices: columnIndices.subarray(0, rowPointers[first.size]) };
}

/** The matrix's graph, with one vertex for the rows of equal structure, such as the unknowns of one node of a mesh. */
export function* mergedGraph(pattern: Pattern): Steps<MergedGraph> {
  const { size, rowPointers, columnIndices } = pattern;
  const hashes = new Int32Array(size);
  const vertexOf = new Int32Array(size);
  const firstRows = new Int32Array(size);
  const weights = new Int32Array(size);
  let vertices = 0;
  yield* eachRow(pattern, (row) => {
    hashes[row] = hashRow(pattern, row);
    const twin = earlierTwin(pattern, hashes, row);
    if (twin < 0) firstRows[vertices] = row;
    vertexOf[row] = twin < 0 ? vertices++ : vertexOf[twin];
    weights[vertexOf[row]]++;
  });

  const pointers = new Int32Array(vertices + 1);
  const neighbours = new Int32Array(columnIndices.length);
  yield* eachRow(pattern, (row) => {
    const vertex = vertexOf[row];
    if (firstRows[vertex] !== row) return;
    let next = pointers[vertex];
    for (let p = rowPointers[row], end = rowPointers[row + 1]; p < end; p++) {
      const column = columnIndices[p];
      if (column !== row && firstRows[vertexOf[column]] === column) neighbours[next++] = vertexOf[column];
    }
    pointers[vertex + 1] = next;
  });
  const used = { neighbours: neighbours.subarray(0, pointers[vertices]), weights: weights.subarray(0, vertices) };
  return { size: vertices, pointers, ...used, vertexOf };
}

function eachRow({ rowPointers }: Pattern, visit: (row: number) => void): Steps<void> {
  return inRowRanges(rowPointers, (start, end) => {
    for (let row = start; row < end; row++) visit(row);
  });
}

/** Of the row's columns, with the diagonal counted whether it is stored or not. */
function hashRow({ rowPointers, columnIndices }: Pattern, row: number): number {
  let hash = Math.imul(row, row + 40503);
  for (let p = rowPointers[row], end = rowPointers[row + 1]; p < end; p++) {
    const column = columnIndices[p];
    if (column !== row) hash = (hash + Math.imul(column, column + 40503)) | 0;
  }
  return hash;
}

/** Rows of equal structure are neighbours, so only those need a look. Returns −1 if none comes before this one. */
function earlierTwin(pattern: Pattern, hashes: Int32Array, row: number): number {
  const { rowPointers, columnIndices } = pattern;
  for (let p = rowPointers[row], end = rowPointers[row + 1]; p < end && columnIndices[p] < row; p++) {
    if (hashes[columnIndices[p]] === hashes[row] && haveEqualColumns(pattern, columnIndices[p], row))
      return columnIndices[p];
  }
  return -1;
}

function haveEqualColumns({ rowPointers, columnIndices }: Pattern, first: number, second: number): boolean {
  const firstEnd = rowPointers[first + 1];
  const secondEnd = rowPointers[second + 1];
  for (let p = rowPointers[first], q = rowPointers[second]; ; p++, q++) {
    while (p < firstEnd && (columnIndices[p] === first || columnIndices[p] === second)) p++;
    while (q < secondEnd && (columnIndices[q] === first || columnIndices[q] === second)) q++;
    if (p === firstEnd || q === secondEnd) return p === firstEnd && q === secondEnd;
    if (columnIndices[p] !== columnIndices[q]) return false;
  }
}
