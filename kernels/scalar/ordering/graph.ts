import type { Int } from "../int.ts";
import type { Pattern } from "../rows.ts";
import { nodeOf, nodePattern, rowsPerNode } from "./nodes.ts";

/** An undirected graph without loops. A vertex stands for `weights[v]` rows of the matrix. */
export class Graph {
  size!: Int;
  pointers!: Int32Array;
  neighbours!: Int32Array;
  weights!: Int32Array;
}

export class MergedGraph extends Graph {
  /** The vertex of each row. */
  vertexOf!: Int32Array;
}

/** The matrix's graph, with one vertex for each node. A node has the `given` rows, or for 0 as many as it seems to. */
export function mergedGraph(pattern: Pattern, given: Int): MergedGraph {
  const width = given > 0 ? given : rowsPerNode(pattern);
  if (width === 1) return mergeTwins(pattern);
  const graph = mergeTwins(nodePattern(pattern, width));
  const vertexOf = new Int32Array(pattern.size);
  for (let row = 0; row < pattern.size; row++) vertexOf[row] = graph.vertexOf[nodeOf(row, width)];
  for (let v = 0; v < graph.size; v++) graph.weights[v] *= width;
  graph.vertexOf = vertexOf;
  return graph;
}

/** One vertex for the rows of equal structure. */
function mergeTwins(pattern: Pattern): MergedGraph {
  const columns = pattern.columnIndices;
  const hashes = new Int32Array(pattern.size);
  const vertexOf = new Int32Array(pattern.size);
  const firstRows = new Int32Array(pattern.size);
  const weights = new Int32Array(pattern.size);
  let size = 0;
  let mostEdges = 0;
  for (let row = 0; row < pattern.size; row++) {
    hashes[row] = hashRow(pattern, row);
    const twin = earlierTwin(pattern, hashes, row);
    if (twin < 0) {
      firstRows[size] = row;
      mostEdges += pattern.rowPointers[row + 1] - pattern.rowPointers[row];
    }
    vertexOf[row] = twin < 0 ? size++ : vertexOf[twin];
    weights[vertexOf[row]] += 1;
  }

  const pointers = new Int32Array(size + 1);
  const all = new Int32Array(mostEdges);
  for (let vertex = 0, next = 0; vertex < size; vertex++) {
    const row = firstRows[vertex];
    for (let p = pattern.rowPointers[row], end = pattern.rowPointers[row + 1]; p < end; p++) {
      const column = columns[p];
      if (column !== row && firstRows[vertexOf[column]] === column) all[next++] = vertexOf[column];
    }
    pointers[vertex + 1] = next;
  }
  return { size, pointers, neighbours: all.subarray(0, pointers[size]), weights: weights.subarray(0, size), vertexOf };
}

/** The vertices in the order in which their first rows come. */
export function verticesInOrder(vertexOf: Int32Array, rows: Int32Array): Int32Array {
  const order = new Int32Array(rows.length);
  const isListed = new Uint8Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const v = vertexOf[rows[i]];
    if (!isListed[v]) order[count++] = v;
    isListed[v] = 1;
  }
  return order.subarray(0, count);
}

function hashOf(column: Int): Int {
  return (column * ((column & 1023) + 40503)) | 0;
}

/** Of the row's columns, with the diagonal counted whether it is stored or not. */
function hashRow(pattern: Pattern, row: Int): Int {
  const columns = pattern.columnIndices;
  let hash = hashOf(row);
  for (let p = pattern.rowPointers[row], end = pattern.rowPointers[row + 1]; p < end; p++) {
    if (columns[p] !== row) hash = (hash + hashOf(columns[p])) | 0;
  }
  return hash;
}

/** Rows of equal structure are neighbours, so only those need a look. Returns −1 if none comes before this one. */
function earlierTwin(pattern: Pattern, hashes: Int32Array, row: Int): Int {
  const columns = pattern.columnIndices;
  for (let p = pattern.rowPointers[row], end = pattern.rowPointers[row + 1]; p < end && columns[p] < row; p++) {
    if (hashes[columns[p]] === hashes[row] && haveEqualColumns(pattern, columns[p], row)) return columns[p];
  }
  return -1;
}

function haveEqualColumns(pattern: Pattern, first: Int, second: Int): boolean {
  const columns = pattern.columnIndices;
  const firstEnd = pattern.rowPointers[first + 1];
  const secondEnd = pattern.rowPointers[second + 1];
  let p = pattern.rowPointers[first];
  let q = pattern.rowPointers[second];
  for (; ; p++, q++) {
    while (p < firstEnd && (columns[p] === first || columns[p] === second)) p++;
    while (q < secondEnd && (columns[q] === first || columns[q] === second)) q++;
    if (p === firstEnd || q === secondEnd || columns[p] !== columns[q]) break;
  }
  return p === firstEnd && q === secondEnd;
}
