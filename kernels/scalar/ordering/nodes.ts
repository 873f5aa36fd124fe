/** The unknowns of one node of a mesh differ in structure wherever entries cancel, as they do on a regular mesh. */
import { floor, type Int, larger } from "../int.ts";
import type { Pattern } from "../rows.ts";

const SAMPLES = 200;
/** Of the nodes that a node's rows reach, each reaches this part, and with this many entries on average. */
const LEAST_AGREEMENT = 0.9;
const LEAST_ENTRIES = 1.5;

/** 3 or 2 if the rows seem to come in nodes of that many, and else 1. */
export function rowsPerNode(pattern: Pattern): Int {
  return looksNodal(pattern, 3) ? 3 : looksNodal(pattern, 2) ? 2 : 1;
}

/** Two nodes are joined if any of their rows are. */
export function nodePattern(pattern: Pattern, width: Int): Pattern {
  const size = nodeOf(pattern.size, width);
  const rowPointers = new Int32Array(size + 1);
  const cursors = new Int32Array(width);
  for (let node = 0; node < size; node++) {
    rowPointers[node + 1] = rowPointers[node] + listNeighbours(pattern, node, cursors, null, 0);
  }
  const columnIndices = new Int32Array(rowPointers[size]);
  for (let node = 0; node < size; node++) listNeighbours(pattern, node, cursors, columnIndices, rowPointers[node]);
  return { size, rowPointers, columnIndices };
}

export function nodeOf(row: Int, width: Int): Int {
  return floor((row as number) / (width as number));
}

function looksNodal(pattern: Pattern, width: Int): boolean {
  if (pattern.size % width !== 0) return false;
  const size = nodeOf(pattern.size, width);
  const cursors = new Int32Array(width);
  let entries: number = 0;
  let byRows: number = 0;
  let byNodes: number = 0;
  for (let node = 0, step = larger(1, nodeOf(size, SAMPLES)); node < size; node += step) {
    byNodes += listNeighbours(pattern, node, cursors, null, 0) as number;
    for (let row = node * width; row < (node + 1) * width; row++) {
      for (let p = pattern.rowPointers[row], last = -1; p < pattern.rowPointers[row + 1]; p++) {
        const other = nodeOf(pattern.columnIndices[p], width);
        if (other !== last) byRows++;
        last = other;
        entries++;
      }
    }
  }
  return byRows > LEAST_AGREEMENT * (width as number) * byNodes && entries >= LEAST_ENTRIES * byRows;
}

/** Merges the rows of a node, with a cursor for each. Returns how many nodes they reach. */
function listNeighbours(pattern: Pattern, node: Int, cursors: Int32Array, list: Int32Array | null, start: Int): Int {
  const width = cursors.length;
  const columns = pattern.columnIndices;
  for (let k = 0; k < width; k++) cursors[k] = pattern.rowPointers[node * width + k];
  let count = 0;
  for (let passed = 0; ; count++) {
    let least = pattern.size;
    for (let k = 0; k < width; k++) {
      const end = pattern.rowPointers[node * width + k + 1];
      let p = cursors[k];
      while (p < end && columns[p] < passed) p++;
      if (p < end && columns[p] < least) least = columns[p];
      cursors[k] = p;
    }
    if (least === pattern.size) break;
    const other = nodeOf(least, width);
    if (list) list[start + count] = other;
    passed = (other + 1) * width;
  }
  return count;
}
