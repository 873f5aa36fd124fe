import type { CsrMatrix } from "../csr.ts";

/** Rows this close together share the first-level cache, whatever their order. */
const WINDOW = 128;

/** A row order that keeps the vector entries a product reads in cache. order[i] is the row that goes to place i. */
export function cacheFriendlyOrder(matrix: CsrMatrix): Int32Array {
  const given = new Int32Array(matrix.size).map((_, row) => row);
  const levels = breadthFirstOrder(matrix);
  const order = meanDistance(matrix, levels) < 0.7 * meanDistance(matrix, given) ? levels : given;
  groupByLength(matrix, order);
  return order;
}

/** Cuthill–McKee levels: each component is searched twice, the second time from the far end of the first search. */
function breadthFirstOrder({ size, rowPointers, columnIndices }: CsrMatrix): Int32Array {
  const order = new Int32Array(size);
  const visits = new Uint8Array(size);
  // Passing through a dense row would put most of the graph in one level.
  const denseLength = 10 * Math.sqrt(size);
  const search = (root: number, start: number, visit: number): number => {
    let end = start;
    order[end++] = root;
    visits[root] = visit;
    for (let head = start; head < end; head++) {
      const [from, to] = [rowPointers[order[head]], rowPointers[order[head] + 1]];
      for (let p = from; p < to; p++) {
        const next = columnIndices[p];
        if (visits[next] !== visit - 1 || to - from > denseLength) continue;
        if (rowPointers[next + 1] - rowPointers[next] > denseLength) continue;
        visits[next] = visit;
        order[end++] = next;
      }
    }
    return end;
  };
  for (let root = 0, placed = 0; root < size; root++) {
    // A pattern with a stored zero on one side only can leave rows that the second search does not reach.
    while (visits[root] < 2) {
      const farEnd = visits[root] === 0 ? order[search(root, placed, 1) - 1] : root;
      placed = search(farEnd, placed, 2);
    }
  }
  return order;
}

/** The mean distance of an entry from the diagonal. */
function meanDistance({ size, rowPointers, columnIndices }: CsrMatrix, order: Int32Array): number {
  const place = new Int32Array(size);
  for (let i = 0; i < size; i++) place[order[i]] = i;
  let total = 0;
  for (let row = 0; row < size; row++) {
    for (let p = rowPointers[row]; p < rowPointers[row + 1]; p++)
      total += Math.abs(place[columnIndices[p]] - place[row]);
  }
  return total / Math.max(1, columnIndices.length);
}

/** Runs of equally long rows let the processor predict where each row's loop ends. */
function groupByLength({ size, rowPointers }: CsrMatrix, order: Int32Array): void {
  for (let from = 0; from < size; from += WINDOW) {
    const rows = order.slice(from, from + WINDOW);
    const keys = rows.map((row, i) => Math.min(rowPointers[row + 1] - rowPointers[row], 1 << 20) * WINDOW + i).sort();
    for (let i = 0; i < rows.length; i++) order[from + i] = rows[keys[i] % WINDOW];
  }
}
