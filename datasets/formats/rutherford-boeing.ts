import type { Entries, Storage } from "../../matrix/assemble.ts";
import { expandPointers } from "../../matrix/compress.ts";
import type { Shape } from "../../matrix/csr.ts";
import { checkCapacity } from "../../matrix/limits.ts";
import type { Chunks } from "../stream/byte-reader.ts";
import { admitShape, at, type ReadContext, SKEW } from "./context.ts";
import { quoted } from "./decimal.ts";
import { type FortranFormat, parseFortranFormat, readRecords } from "./fortran-records.ts";
import { LineScanner } from "./line-scanner.ts";

interface Header {
  readonly shape: Shape;
  readonly isComplex: boolean;
  readonly entries: number;
  readonly storage: Storage;
  readonly pointerFormat: FortranFormat;
  readonly indexFormat: FortranFormat;
  /** Absent for a pattern. */
  readonly valueFormat?: FortranFormat;
  readonly hasRightHandSides: boolean;
}

/** The header's third line: three letters for values, symmetry and assembly, then rows, columns and entries. */
const TYPE_LINE = /^[^\S\r\n]*([rcipq])([suhzr])([ae])\s+(\d+)\s+(\d+)\s+(\d+)/im;

const CARD_WIDTH = 80;
const STORAGES: Readonly<Record<string, Storage | undefined>> = { s: "symmetric", h: "hermitian", z: "skew-symmetric" };

export function isRutherfordBoeing(head: string): boolean {
  return TYPE_LINE.test(head);
}

/** Reads Rutherford–Boeing and its forerunner Harwell–Boeing: compressed columns in Fortran records. */
export async function readRutherfordBoeing(chunks: Chunks, context: ReadContext): Promise<Entries> {
  const scanner = new LineScanner(chunks);
  const header = await readHeader(scanner, context);
  const { shape, entries, valueFormat, storage } = header;
  const [size, width] = shape;

  const pointers = new Int32Array(width + 1);
  await readRecords(scanner, { format: header.pointerFormat, count: width + 1, what: "pointers" }, (pointer, k) => {
    const least = k === 0 ? 1 : k === width ? entries + 1 : pointers[k - 1] + 1;
    const most = k === 0 ? 1 : entries + 1;
    if (!(Number.isInteger(pointer) && pointer >= least && pointer <= most)) {
      throw scanner.error(
        `Pointer ${k + 1} is ${pointer}; pointers rise from 1 to ${entries + 1}, the entries plus 1.`,
      );
    }
    pointers[k] = pointer - 1;
  });

  const rows = new Int32Array(entries);
  await readRecords(scanner, { format: header.indexFormat, count: entries, what: "row indices" }, (index, k) => {
    if (!(Number.isInteger(index) && index >= 1 && index <= size)) {
      throw scanner.error(`Index ${index} is out of range: indices are whole numbers from 1 to ${size}.`);
    }
    rows[k] = index - 1;
  });

  const values = new Float64Array(entries);
  const imaginary = header.isComplex ? new Float64Array(entries) : undefined;
  const parts = imaginary ? [values, imaginary] : [values];
  if (valueFormat) {
    await readRecords(scanner, { format: valueFormat, count: parts.length * entries, what: "values" }, (value, k) => {
      parts[k % parts.length][Math.floor(k / parts.length)] = value;
    });
  } else values.fill(1);

  while (scanner.nextLine() || (await scanner.refill())) {
    if (header.hasRightHandSides) scanner.tryNumber();
    else if (scanner.hasField())
      throw scanner.error(`Too many entries: the header calls for ${entries}, and more follow.`);
  }
  return {
    shape,
    stored: { size, rows, columns: expandPointers(pointers), values, imaginary },
    storage,
    firstIndex: 1,
  };
}

async function readHeader(scanner: LineScanner, context: ReadContext): Promise<Header> {
  const nextText = async (): Promise<string> => {
    if (scanner.nextLine() || (await scanner.refill())) return scanner.text();
    throw scanner.error("The file ends inside its header.");
  };
  // The title may be blank or say anything, so the type line is known by the line counts before it.
  let lineCounts = "";
  let type: RegExpExecArray | null = null;
  while (!type) {
    const text = await nextText();
    type = /^[\d\s]+$/.test(lineCounts) ? TYPE_LINE.exec(text.toLowerCase()) : null;
    if (!type) lineCounts = text;
  }
  const [field, symmetry, assembly] = type.slice(1, 4);
  const [size, columns, entries] = type.slice(4).map(Number);
  const storage = STORAGES[symmetry] ?? "general";
  if (symmetry === "z" && field !== "c" && !context.general) throw scanner.error(SKEW);
  if (field === "q") throw scanner.error("The values of this matrix are kept in another file, which is not supported.");
  if (assembly === "e") throw scanner.error("The matrix is a list of finite elements. Assemble it first.");
  at(`line ${scanner.line}`, () => {
    admitShape({ ...context, general: context.general && storage === "general" }, size, columns);
    checkCapacity(Math.max(size, columns), entries, 28 * entries);
  });

  const formatLine = (await nextText()).trim().slice(0, CARD_WIDTH);
  const formats = (formatLine.match(/\((?:[^()]|\([^()]*\))*\)/g) ?? []).map(parseFortranFormat);
  const [pointerFormat, indexFormat] = formats;
  const valueFormat = field === "p" ? undefined : formats[2];
  if (!pointerFormat || !indexFormat || (field !== "p" && !valueFormat)) {
    throw scanner.error(`Expected Fortran formats such as (16I5) (16I5) (4E20.12), found ${quoted(formatLine)}.`);
  }
  const hasRightHandSides = Number(lineCounts.trim().split(/\s+/)[4]) > 0;
  if (hasRightHandSides) await nextText();
  return {
    shape: [size, columns],
    isComplex: field === "c",
    entries,
    storage,
    pointerFormat,
    indexFormat,
    valueFormat,
    hasRightHandSides,
  };
}
