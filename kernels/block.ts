/** A column-major matrix, or a view of part of one: entry (i, j) is data[i + j·stride]. */
export interface Block {
  readonly data: Float64Array;
  readonly rows: number;
  readonly columns: number;
  readonly stride: number;
}

/** A block of zeros for the garbage collector to free. Blocks with n rows come from `LinearAlgebra.allocate`. */
export function zeros(rows: number, columns: number): Block {
  return { data: new Float64Array(rows * columns), rows, columns, stride: rows };
}

export function identity(order: number): Block {
  const block = zeros(order, order);
  for (let i = 0; i < order; i++) block.data[i * (order + 1)] = 1;
  return block;
}

export function fromColumns(rows: number, columns: readonly ArrayLike<number>[]): Block {
  const block = zeros(rows, columns.length);
  for (const [j, entries] of columns.entries()) column(block, j).set(entries);
  return block;
}

export function entry(block: Block, i: number, j: number): number {
  return block.data[i + j * block.stride];
}

export function column(block: Block, j: number): Float64Array {
  return block.data.subarray(j * block.stride, j * block.stride + block.rows);
}

export function columnList(block: Block): Float64Array[] {
  return Array.from({ length: block.columns }, (_, j) => column(block, j));
}

export function columnRange(block: Block, from: number, to: number = block.columns): Block {
  const { data, rows, stride } = block;
  return { data: from > 0 ? data.subarray(from * stride) : data, rows, columns: to - from, stride };
}

export function rowRange(block: Block, from: number, to: number = block.rows): Block {
  return {
    data: from > 0 ? block.data.subarray(from) : block.data,
    rows: to - from,
    columns: block.columns,
    stride: block.stride,
  };
}

/** Rows and columns [from, to). */
export function square(block: Block, from: number, to: number = block.rows): Block {
  return rowRange(columnRange(block, from, to), from, to);
}

export function copyInto(target: Block, source: Block): void {
  for (let j = 0; j < source.columns; j++) column(target, j).set(column(source, j));
}

export function pickColumns(block: Block, indices: readonly number[]): Block {
  return fromColumns(
    block.rows,
    indices.map((j) => column(block, j)),
  );
}

/** Moves column order[j] to place j, in place, by following the cycles. */
export function permuteColumns(block: Block, order: readonly number[]): void {
  const placed = new Uint8Array(order.length);
  const held = new Float64Array(block.rows);
  for (let start = 0; start < order.length; start++) {
    if (placed[start] || order[start] === start) continue;
    held.set(column(block, start));
    for (let j = start; !placed[j]; j = order[j]) {
      column(block, j).set(order[j] === start ? held : column(block, order[j]));
      placed[j] = 1;
    }
  }
}

export function transpose(block: Block): Block {
  const result = zeros(block.columns, block.rows);
  for (let j = 0; j < block.columns; j++) {
    for (let i = 0; i < block.rows; i++) result.data[j + i * result.stride] = entry(block, i, j);
  }
  return result;
}

/** Consecutive half-open ranges of at most `step` that cover [0, count). */
export function ranges(count: number, step: number): [from: number, to: number][] {
  const all: [number, number][] = [];
  for (let from = 0; from < count; from += step) all.push([from, Math.min(count, from + step)]);
  return all;
}
