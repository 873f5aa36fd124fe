import { assemble, type Storage } from "../../matrix/assemble.ts";
import type { Triplets } from "../../matrix/compress.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import type { InputError } from "../../matrix/errors.ts";
import { checkCapacity, checkShape } from "../../matrix/limits.ts";
import { TripletList } from "../../matrix/sparse-arrays.ts";
import { runAbortably } from "../../matrix/steps.ts";
import { didYouMean } from "../../matrix/suggest.ts";
import type { Chunks } from "../stream/byte-reader.ts";
import { at, COMPLEX, type ReadContext, SKEW } from "./context.ts";
import { quoted } from "./decimal.ts";
import { LineScanner } from "./line-scanner.ts";

interface Banner {
  readonly dense: boolean;
  readonly pattern: boolean;
  readonly storage: Storage;
}

interface Header extends Banner {
  readonly size: number;
  readonly entries: number;
}

const BANNER = /^[^\S\r\n]*%+[^\S\r\n]*MatrixMarket\b/im;
const BANNER_WORDS = [
  ["matrix"],
  ["coordinate", "array"],
  ["real", "integer", "pattern", "double", "unsigned-integer"],
  ["general", "symmetric", "hermitian"],
];

export function isMatrixMarket(head: string): boolean {
  return BANNER.test(head);
}

export async function readMatrixMarket(chunks: Chunks, { signal, warn }: ReadContext): Promise<CsrMatrix> {
  const scanner = new LineScanner(chunks);
  const header = await readSizes(scanner, await readBanner(scanner));
  const triplets = await (header.dense ? readArray : readCoordinates)(scanner, header);
  return runAbortably(assemble(triplets, header.storage, { firstIndex: 1, warn }), signal);
}

async function readBanner(scanner: LineScanner): Promise<Banner> {
  do {
    if (!(scanner.nextLine() || (await scanner.refill()))) throw scanner.error("There is no %%MatrixMarket line.");
  } while (!BANNER.test(scanner.text()));
  const words = scanner.text().replace(BANNER, "").trim().toLowerCase().split(/\s+/);
  if (words.includes("complex")) throw scanner.error(COMPLEX);
  if (words.includes("skew-symmetric")) throw scanner.error(SKEW);
  BANNER_WORDS.forEach((allowed, k) => {
    if (allowed.includes(words[k])) return;
    const found = words[k] ? `has ${quoted(words[k])}` : "ends";
    const hint = didYouMean(words[k] ?? "", allowed);
    throw scanner.error(`The %%MatrixMarket line ${found} where it needs ${allowed.slice(0, 3).join(" or ")}.${hint}`);
  });
  const [, layout, field, symmetry] = words;
  if (layout === "array" && field === "pattern") throw scanner.error("An array cannot be a pattern: it needs values.");
  return {
    dense: layout === "array",
    pattern: field === "pattern",
    storage: symmetry === "general" ? "general" : "symmetric",
  };
}

async function readSizes(scanner: LineScanner, banner: Banner): Promise<Header> {
  do {
    if (!(scanner.nextLine() || (await scanner.refill()))) throw scanner.error("The file ends before its size line.");
  } while (!scanner.hasField());
  const numbers: number[] = [];
  while (scanner.hasField()) numbers.push(scanner.tryNumber());
  if (numbers.length !== (banner.dense ? 2 : 3) || !numbers.every((count) => Number.isInteger(count) && count >= 0)) {
    const expected = banner.dense ? "rows columns" : "rows columns entries";
    throw scanner.error(`Expected the size line "${expected}" in whole numbers, found ${quoted(scanner.text())}.`);
  }
  const [size, columns, listed = 0] = numbers;
  at(`line ${scanner.line}`, () => {
    checkShape(size, columns);
    checkCapacity(size, listed, (banner.storage === "symmetric" ? 28 : 16) * listed);
  });
  const arrayEntries = banner.storage === "symmetric" ? (size * (size + 1)) / 2 : size * size;
  return { ...banner, size, entries: banner.dense ? arrayEntries : listed };
}

async function readCoordinates(scanner: LineScanner, header: Header): Promise<Triplets> {
  const { size, entries, pattern } = header;
  // Pages are taken only as they are written, so a header that claims too much costs nothing.
  const [rows, columns, values] = [new Int32Array(entries), new Int32Array(entries), new Float64Array(entries)];
  const field = (): number => {
    if (!scanner.hasField()) throw wrongFields(scanner, pattern);
    return scanner.number();
  };
  const index = (): number => {
    const value = field();
    if (!(value >= 1 && value <= size && Number.isInteger(value))) throw badIndex(scanner, value, size);
    return value - 1;
  };
  let count = 0;
  await eachDataLine(scanner, () => {
    if (count === entries) throw tooMany(scanner, header);
    rows[count] = index();
    columns[count] = index();
    values[count++] = pattern ? 1 : field();
    if (scanner.hasField()) throw wrongFields(scanner, pattern);
  });
  if (count < entries) throw tooFew(scanner, header, count);
  return { size, rows, columns, values };
}

/** Values run down the columns; a symmetric array starts each column at the diagonal. */
async function readArray(scanner: LineScanner, header: Header): Promise<Triplets> {
  const { size, entries, storage } = header;
  const nonzeros = new TripletList(size);
  let [count, row, column] = [0, 0, 0];
  await eachDataLine(scanner, () => {
    do {
      if (count++ === entries) throw tooMany(scanner, header);
      nonzeros.add(row, column, scanner.number());
      if (++row === size) {
        column++;
        row = storage === "symmetric" ? column : 0;
      }
    } while (storage === "general" && scanner.hasField());
    // A triangle laid out in lines may run along the rows, and would then be another matrix.
    if (scanner.hasField())
      throw scanner.error(`A symmetric array has one value a line, not ${quoted(scanner.text())}.`);
  });
  if (count < entries) throw tooFew(scanner, header, count);
  return nonzeros.toTriplets();
}

async function eachDataLine(scanner: LineScanner, visit: () => void): Promise<void> {
  while (scanner.nextLine() || (await scanner.refill())) if (scanner.hasField()) visit();
}

function wrongFields(scanner: LineScanner, pattern: boolean): InputError {
  const expected = pattern ? '"row column", as the matrix is a pattern' : '"row column value"';
  return scanner.error(`Expected ${expected}, found ${quoted(scanner.text())}.`);
}

function badIndex(scanner: LineScanner, index: number, size: number): InputError {
  if (index === 0) return scanner.error("Index 0 is out of range: Matrix Market indices start from 1, not from 0.");
  if (!Number.isInteger(index)) return scanner.error(`Index ${scanner.lastField()} is not a whole number.`);
  return scanner.error(`Index ${scanner.lastField()} is out of range: the matrix is ${size} × ${size}.`);
}

function tooMany(scanner: LineScanner, { entries }: Header): InputError {
  return scanner.error(`Too many entries: the header calls for ${entries}, and more follow.`);
}

function tooFew(scanner: LineScanner, { entries }: Header, count: number): InputError {
  return scanner.error(`Too few entries: the header calls for ${entries}, but the file ends after ${count}.`);
}
