import type { CsrMatrix } from "../../matrix/csr.ts";

/** Rows this close together share the first-level cache, whatever their order. */
const WINDOW = 256;

export interface Ordering {
  /** order[i] is the row that goes to place i. */
  readonly order: Int32Array;
  /** The mean distance of an entry from the diagonal, in that order. */
  readonly spread: number;
}

/** The native kernels cut longer rows into pieces, and put them last. */
const DENSE_LENGTH = 512;

/** A row order that keeps the vector entries a product reads in cache. */
export function cacheFriendlyOrder(matrix: CsrMatrix): Ordering {
  const candidates = [new Int32Array(matrix.size).map((_, row) => row), breadthFirstOrder(matrix)];
  const [given, levels] = candidates.map((order) => ({ order, spread: meanDistance(matrix, order) }));
  // Levels also keep the furthest entries near, which the mean does not show.
  const best = levels.spread < 1.3 * given.spread ? levels : given;
  groupByLength(matrix, best.order);
  return best;
}

/** Cuthill–McKee levels: each component is searched twice, the second time from the far end of the first search. */
function breadthFirstOrder({ size, rowPointers, columnIndices }: CsrMatrix): Int32Array {
  const order = new Int32Array(size);
  const visits = new Uint8Array(size);
  // Passing through a dense row would put most of the graph in one level.
  const denseLength = Math.max(DENSE_LENGTH, 10 * Math.sqrt(size));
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

/** The mean distance of an entry from the diagonal, over a sample of rows and without dense rows and columns. */
function meanDistance({ size, rowPointers, columnIndices }: CsrMatrix, order: Int32Array): number {
  const isDense = (row: number): boolean => rowPointers[row + 1] - rowPointers[row] > DENSE_LENGTH;
  const place = new Int32Array(size);
  for (let i = 0; i < size; i++) place[order[i]] = i;
  let [total, entries] = [0, 0];
  for (let row = 0; row < size; row += 7) {
    if (isDense(row)) continue;
    for (let p = rowPointers[row]; p < rowPointers[row + 1]; p++, entries++) {
      if (!isDense(columnIndices[p])) total += Math.abs(place[columnIndices[p]] - place[row]);
    }
  }
  return total / Math.max(1, entries);
}

/** Runs of equally long rows let the processor predict where each row's loop ends. */
function groupByLength({ size, rowPointers }: CsrMatrix, order: Int32Array): void {
  for (let from = 0; from < size; from += WINDOW) {
    const rows = order.slice(from, from + WINDOW);
    const keys = rows.map((row, i) => Math.min(rowPointers[row + 1] - rowPointers[row], 1 << 20) * WINDOW + i).sort();
    for (let i = 0; i < rows.length; i++) order[from + i] = rows[keys[i] % WINDOW];
  }
}
