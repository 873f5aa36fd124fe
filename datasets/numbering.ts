/** Gives the rows of bare tables their numbers: the same in a matrix and its mass. */
import { type Entries, findMirroredPair, usesBothTriangles } from "../matrix/assemble.ts";
import type { Triplets } from "../matrix/compress.ts";
import type { Shape } from "../matrix/csr.ts";
import { InputError } from "../matrix/errors.ts";
import { checkEmptyRows, checkGeneralShape } from "../matrix/limits.ts";
import type { Steps } from "../matrix/steps.ts";
import type { Content, Table } from "./formats/context.ts";
import { DOFS_PER_NODE } from "./formats/table.ts";
import type { ReadOptions } from "./options.ts";

/** For each row: a vertex's label, or a node and its degree of freedom. */
export type Labels = number[] | [node: number, dof: number][];

export interface Numbering {
  readonly shape: Shape;
  readonly firstIndex: 0 | 1;
  readonly labels?: Labels;
  /** How the numbers were read, where that was a choice. */
  readonly note?: string;
  indexOf(key: number): number;
}

type Options = ReadOptions & { readonly general?: boolean };

export function isTable(content: Content): content is Table {
  return "layout" in content;
}

/** For the contents of a matrix and perhaps of its mass, of which one at least is a table. */
export function numberRows(contents: readonly Content[], options: Options): Numbering {
  const tables = contents.filter(isTable);
  const nodal = tables.filter(({ layout }) => layout === "nodes");
  if (nodal.length > 0 && nodal.length < contents.length) {
    throw new InputError(
      "Only one of the matrix and its mass names nodes in five columns, so their rows cannot be matched.",
    );
  }
  const hasLabels = isTable(contents[0]) && contents[0].layout !== "entries";
  return hasLabels ? byLabel(tables, options) : byIndex(contents, options);
}

function byLabel(tables: readonly Table[], { indexBase }: Options): Numbering {
  const lists = tables.flatMap(({ rows, columns }) => [rows, columns]);
  const all = new Float64Array(lists.reduce((sum, { length }) => sum + length, 0));
  lists.reduce((offset, list) => {
    all.set(list, offset);
    return offset + list.length;
  }, 0);
  const keys = all.sort().filter((key, k) => key !== all[k - 1]);
  const indexOf = (key: number): number => {
    let [low, high] = [0, keys.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (keys[middle] < key) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  if (indexBase !== undefined)
    throw new InputError("The file is read as labels, which count from nothing. For indices, add --read-as matrix.");
  const numbering = { shape: [keys.length, keys.length], firstIndex: 1, indexOf } as const;
  if (tables[0].layout === "nodes") {
    const nodeOf = (key: number): number => Math.floor(key / DOFS_PER_NODE);
    const labels = Array.from(keys, (key): [number, number] => [nodeOf(key), key - nodeOf(key) * DOFS_PER_NODE]);
    return {
      ...numbering,
      labels,
      note: `Read as "node dof node dof value". The ${keys.length} rows ascend by node and dof (see --labels).`,
    };
  }
  const note =
    `Read as an undirected graph${tables[0].hasValues ? " with weights" : ""}, whose ${keys.length} vertices ascend by ` +
    `label from ${keys[0]} to ${keys.at(-1)} (see --labels). If the numbers are indices, give --read-as matrix.`;
  return { ...numbering, labels: Array.from(keys), note };
}

function byIndex(contents: readonly Content[], { indexBase, readAs, general }: Options): Numbering {
  const tables = contents.filter(isTable);
  const extreme = (pick: typeof Math.min, lists: readonly Float64Array[]): number =>
    pick(...lists.map((list) => list.reduce((best, index) => pick(best, index))));
  const [rows, columns] = [tables.map((table) => table.rows), tables.map((table) => table.columns)];
  const least = extreme(Math.min, [...rows, ...columns]);
  const firstIndex = indexBase ?? (least === 0 ? 0 : 1);
  if (least < firstIndex) {
    throw new InputError(
      `Index ${least} is out of range, counting from ${firstIndex}. If the numbers are labels, give --read-as graph.`,
    );
  }
  const [first] = contents;
  const [height, width] = (isTable(first) ? [[first.rows], [first.columns]] : []).map(
    (lists) => extreme(Math.max, lists) + 1 - firstIndex,
  );
  const order = isTable(first) ? Math.max(height, width) : first.shape[0];
  const shape: Shape = general ? [height, width] : [order, order];
  checkGeneralShape(...shape);
  const largest = extreme(Math.max, [...rows, ...columns]);
  if (largest - firstIndex >= Math.max(...shape)) {
    throw new InputError(`The mass matrix has the index ${largest}, but the stiffness matrix has order ${order}.`);
  }
  const choices = [
    ...(readAs ? [] : ["--read-as graph"]),
    ...(indexBase === undefined && least > 0 ? ["--index-base 0"] : []),
  ];
  const note = `Read as the entries of a ${shape.join(" × ")} matrix, counting from ${firstIndex}${general ? "" : "; a lone triangle stands for both"}. If that is wrong, give ${choices.join(" or ")}.`;
  return { shape, firstIndex, indexOf: (index) => index - firstIndex, note: choices.length > 0 ? note : undefined };
}

/** One triangle stands for both, unless any matrix is allowed. In five columns, an entry may lie in either. */
export function* entriesOf(table: Table, { shape, firstIndex, indexOf }: Numbering, general = false): Steps<Entries> {
  const { layout, values, imaginary } = table;
  checkEmptyRows(Math.max(...shape), values.length);
  const [rows, columns] = [table.rows, table.columns].map((keys) => new Int32Array(keys.map(indexOf)));
  const stored: Triplets = { size: shape[0], rows, columns, values, imaginary };
  const isWhole = layout === "nodes" ? yield* findMirroredPair(stored) : general || usesBothTriangles(stored);
  return { shape, stored, storage: isWhole ? "general" : "hermitian", firstIndex };
}
