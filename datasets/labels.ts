/** Which row belongs to which vertex or node, for tables whose ends are labels and not indices. */
import { InputError } from "../runtime/errors.ts";
import type { Table } from "./formats/context.ts";
import { parseDecimal, quoted } from "./formats/decimal.ts";
import { checkNameCount, DOFS_PER_NODE } from "./formats/table/builder.ts";

/** For each row: a vertex's label, or a node and its degree of freedom. */
export type Labels = number[] | [node: number, dof: number][];

export interface RowLabels {
  /** Where the file numbers its vertices or nodes: what each row stands for. */
  readonly labels?: Labels;
  /** Where the file names its vertices by text: each row's name, as written. */
  readonly names?: string[];
}

interface Labelling {
  readonly rows: RowLabels;
  indexOf(key: number, table: Table): number;
}

/** Programs print 7 as 7.0 or 7e+00, but 007 and 7e0 are somebody's names. */
const NAME_OF_DIGITS = /^[+-]?0\d|^\+|^\d+[edq]\d+$/i;

/** For a matrix and perhaps its mass. */
export function labelRows(tables: readonly Table[]): Labelling {
  if (tables.some(({ names, isBipartite }) => names.length > 0 || isBipartite)) return bySpelling(tables);
  const keys = distinct(tables.flatMap(({ rows, columns }) => [rows, columns]));
  const nodeAndDof = (key: number): [number, number] => {
    const node = Math.floor(key / DOFS_PER_NODE);
    return [node, key - node * DOFS_PER_NODE];
  };
  const labels = tables[0].layout === "nodes" ? Array.from(keys, nodeAndDof) : Array.from(keys);
  return { rows: { labels }, indexOf: (key) => positionOf(key, keys) };
}

function bySpelling(tables: readonly Table[]): Labelling {
  const keys = tables.map(({ rows, columns }) => distinct([rows, columns]));
  const spellings = tables.map((table, t) => {
    checkNameCount(keys[t].length);
    return Array.from(keys[t], (key) => spell(key, table));
  });
  const { rows, rowOf } = asNumbers(spellings) ?? asNames(spellings[0], tables[0].isBipartite);
  const indices = spellings.map((names) => names.map(rowOf));
  return {
    rows,
    indexOf(key, table): number {
      const t = tables.indexOf(table);
      return indices[t][positionOf(key, keys[t])];
    },
  };
}

function spell(key: number, { names, isBipartite }: Table): string {
  if (isBipartite) return key < 0 ? `right ${-1 - key}` : `left ${key}`;
  return Number.isInteger(key) ? String(key) : names[key - 0.5];
}

interface Vertices {
  readonly rows: RowLabels;
  rowOf(spelling: string): number;
}

/** Undefined unless all are whole numbers, and no two names such as 007 and 7 would become one vertex. */
function asNumbers([spellings, ofMass = []]: readonly string[][]): Vertices | undefined {
  const values = new Float64Array(spellings.concat(ofMass).map(parseDecimal));
  if (!values.every(Number.isSafeInteger)) return undefined;
  const labels = distinct([values]);
  const rowOf = (spelling: string): number => positionOf(parseDecimal(spelling), labels);
  if (!spellings.some((spelling) => NAME_OF_DIGITS.test(spelling)))
    return { rows: { labels: Array.from(labels) }, rowOf };
  const names = spellings.slice().sort((a, b) => parseDecimal(a) - parseDecimal(b));
  return names.length === labels.length ? { rows: { labels: Array.from(labels), names }, rowOf } : undefined;
}

/** `spellings` ascend by key, so those of a bipartite graph begin with the right side, backwards. */
function asNames(spellings: readonly string[], isBipartite: boolean): Vertices {
  const side = (name: string): string[] => spellings.filter((spelling) => spelling.startsWith(name));
  const names = isBipartite ? side("left").concat(side("right").reverse()) : spellings.slice().sort();
  const rows = new Map(names.map((name, row) => [name, row]));
  return {
    rows: { names },
    rowOf(name): number {
      const row = rows.get(name);
      if (row === undefined) throw new InputError(`The mass names ${quoted(name)}, which is no vertex of the graph.`);
      return row;
    },
  };
}

/** The numbers that occur, ascending. */
function distinct(lists: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(lists.reduce((sum, { length }) => sum + length, 0));
  lists.reduce((offset, list) => {
    all.set(list, offset);
    return offset + list.length;
  }, 0);
  all.sort();
  // In place, since `filter` would list the numbers on the heap.
  let count = 0;
  for (let k = 0; k < all.length; k++) if (count === 0 || all[k] !== all[count - 1]) all[count++] = all[k];
  return all.slice(0, count);
}

function positionOf(key: number, ascending: Float64Array): number {
  let [low, high] = [0, ascending.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < key) low = middle + 1;
    else high = middle;
  }
  return low;
}
