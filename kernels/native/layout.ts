import type { CsrMatrix } from "../../matrix/csr.ts";

/** Costs measured in one matrix entry's work on one cache line of a panel row. */
const ROW_COST = 4;
const NARROW_PANEL_PENALTY = 1.27;
/** Reading a row that another core has just written. */
const FOREIGN_ROW_COST = 80;
/** Waiting for the other threads after a step. */
const BARRIER_COST = 4000;

export interface PanelLayout {
  /** Two lines a row read the matrix half as often as one. */
  readonly linesPerRow: 1 | 2;
  /** Threads share the rows of each panel, instead of taking whole panels. */
  readonly shareRows: boolean;
  /** Of one step, in the unit of the costs above. */
  readonly time: number;
}

/** The fastest way to deal `lines` cache lines of vectors to the threads. `spread` is that of the row order. */
export function choosePanelLayout(matrix: CsrMatrix, spread: number, lines: number, threads: number): PanelLayout {
  const { size, columnIndices } = matrix;
  const foreignRows = Math.min(size, 4 * spread * threads);
  const layouts = ([2, 1] as const).flatMap((linesPerRow) => {
    const panels = Math.ceil(lines / linesPerRow);
    const work = (columnIndices.length + ROW_COST * size) * (linesPerRow === 2 ? 2 : NARROW_PANEL_PENALTY);
    const shared = (work + FOREIGN_ROW_COST * foreignRows * linesPerRow) / threads + BARRIER_COST;
    return [
      { linesPerRow, shareRows: false, time: Math.ceil(panels / threads) * work },
      { linesPerRow, shareRows: true, time: panels * shared },
    ];
  });
  return layouts.reduce((best, layout) => (layout.time < best.time ? layout : best));
}
