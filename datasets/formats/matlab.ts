import { assemble, assembleRows } from "../../matrix/assemble.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import { InputError } from "../../matrix/errors.ts";
import { checkCapacity, checkShape } from "../../matrix/limits.ts";
import { toIndices, toPointers } from "../../matrix/sparse-arrays.ts";
import { runAbortably, type Steps } from "../../matrix/steps.ts";
import type { ByteReader } from "../stream/byte-reader.ts";
import { readDense, readIndices, readValues } from "./binary-numbers.ts";
import { COMPLEX, type ReadContext } from "./context.ts";
import { quoted } from "./decimal.ts";
import { damagedMatFile, MatElements } from "./matlab-elements.ts";

/** A two-dimensional numeric variable. What is wrong with it matters only if it is the one chosen. */
interface Variable {
  readonly name: string;
  readonly sparse: boolean;
  readonly rows: number;
  readonly columns: number;
  /** Absent unless the variable is real and square. */
  readonly steps?: Steps<CsrMatrix>;
}

const HEADER_BYTES = 128;
const CLASS = { struct: 2, sparse: 5, lastNumeric: 15 };
const FLAG = { logical: 0x200, complex: 0x800 };

export function isMatlab(head: Buffer): boolean {
  const versionAndOrder = head.toString("hex", 124, 128);
  return (
    /^(000[12]494d|0[12]004d49)$/.test(versionAndOrder) || /^MATLAB \d\.\d MAT/.test(head.toString("latin1", 0, 16))
  );
}

/** Reads the matrix of a version 5 MAT-file, which `save -v6` and `save -v7` write. */
export async function readMatlab(reader: ByteReader, context: ReadContext): Promise<CsrMatrix> {
  const version73 = (await reader.peek(10)).toString("latin1") === "MATLAB 7.3";
  const header = version73 ? undefined : await reader.read(HEADER_BYTES);
  if (!header || header[124] === 2 || header[125] === 2) {
    throw new InputError("MAT-files of version 7.3 (HDF5) are not supported. In MATLAB: save('A.mat', 'A', '-v7')");
  }
  const file = new MatElements(reader, header.toString("latin1", 126) === "IM", context.budget);
  const variables: Variable[] = [];
  while (!(await file.atEnd())) {
    const variable = await file.array((parts) => readVariable(parts, context));
    if (variable) variables.push(variable);
  }
  const { rows, columns, steps } = choose(variables, context);
  checkShape(rows, columns);
  if (!steps) throw new InputError(COMPLEX);
  return runAbortably(steps, context.signal);
}

/** The collection's Problem.A; else the one square matrix, sparse before dense; among equals, the one called A. */
function choose(variables: readonly Variable[], { warn, variable: asked }: ReadContext): Variable {
  const names = (some: readonly Variable[]): string => some.map(({ name }) => quoted(name)).join(", ");
  if (asked) {
    const named = variables.find(({ name }) => name === asked);
    if (named) return named;
    throw new InputError(
      `The .mat file has no numeric matrix ${quoted(asked)}. It holds ${names(variables) || "none"}.`,
    );
  }
  const isMatrix = ({ rows, columns }: Variable): boolean => rows > 1 && columns > 1;
  const isSquare = (variable: Variable): boolean => isMatrix(variable) && variable.rows === variable.columns;
  const preferences: ((variable: Variable) => boolean)[] = [
    ({ name }) => name === "Problem.A",
    (variable) => variable.sparse && isSquare(variable),
    isSquare,
    isMatrix,
    () => true,
  ];
  const best = preferences.map((suits) => variables.filter(suits)).find((suited) => suited.length > 0);
  if (!best) throw new InputError("The .mat file holds no numeric matrix, and no struct with one in its field A.");
  const chosen = best.length === 1 ? best[0] : best.find(({ name }) => name === "A");
  if (!chosen) {
    throw new InputError(
      `The .mat file holds several matrices (${names(best)}). Name one, as in file.mat:NAME, or call it A.`,
    );
  }
  const others = variables.filter((variable) => variable !== chosen && isMatrix(variable));
  if (others.length > 0) warn(`Reading the variable ${quoted(chosen.name)}, not ${names(others)}.`);
  return chosen;
}

async function readVariable(parts: MatElements, context: ReadContext, struct?: string): Promise<Variable | undefined> {
  if (await parts.atEnd()) return undefined;
  const [flags] = await parts.numbers(readValues);
  const kind = flags & 0xff;
  const isStruct = kind === CLASS.struct && struct === undefined;
  if (!isStruct && !(kind >= CLASS.sparse && kind <= CLASS.lastNumeric)) return undefined;
  const dimensions = await parts.numbers(readValues);
  const ownName = await parts.text();
  const [rows, columns] = dimensions;
  if (dimensions.length !== 2) return undefined;
  if (isStruct) return rows === 1 && columns === 1 ? readField(parts, context, ownName) : undefined;

  const name = struct === undefined ? ownName : `${struct}.${fieldOf(struct, context)}`;
  const variable = { name, sparse: kind === CLASS.sparse, rows, columns };
  if (rows !== columns || rows === 0 || flags & FLAG.complex || name !== (context.variable ?? name)) return variable;
  checkShape(rows, columns);
  checkCapacity(rows, 0);
  const reporting = { firstIndex: 1, transposed: variable.sparse, warn: context.warn } as const;
  const steps = variable.sparse
    ? assembleRows(await readColumns(parts, rows, (flags & FLAG.logical) !== 0), reporting)
    : assemble(await parts.numbers((run) => readDense(run, rows)), "general", reporting);
  return { ...variable, steps };
}

/** Of a struct, the field that was asked for is read, or else A. */
function fieldOf(struct: string, { variable }: ReadContext): string {
  return variable?.startsWith(`${struct}.`) ? variable.slice(struct.length + 1) : "A";
}

async function readField(parts: MatElements, context: ReadContext, struct: string): Promise<Variable | undefined> {
  const [nameLength] = await parts.numbers(readValues);
  const names = await parts.text();
  for (let start = 0; nameLength > 0 && start < names.length; start += nameLength) {
    const [field] = names.slice(start, start + nameLength).split("\0");
    if (field === fieldOf(struct, context)) return parts.array((inner) => readVariable(inner, context, struct));
    await parts.array(async () => undefined);
  }
  return undefined;
}

/** Compressed columns, which are the rows of the transpose. The arrays may have spare room after the entries. */
async function readColumns(parts: MatElements, size: number, logical: boolean): Promise<CsrMatrix> {
  const indices = await parts.numbers(readIndices);
  const pointers = await parts.numbers(readIndices);
  const entries = pointers[size];
  const rowPointers = toPointers(pointers, size, entries, "jc");
  // MATLAB tags the values of a logical matrix as doubles, yet stores one byte for each.
  const values = await parts.numbers((run, bytes) =>
    readValues(logical && run.count < entries ? { ...run, type: "u1", count: bytes } : run),
  );
  if (Math.min(indices.length, values.length) < entries) throw damagedMatFile("a sparse matrix has too few entries");
  const columnIndices = toIndices(indices.subarray(0, entries), size, "ir");
  return { size, rowPointers, columnIndices, values: values.subarray(0, entries) };
}
