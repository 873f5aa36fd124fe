/** Bare lines of numbers: edge lists, and matrices as CalculiX, Abaqus and MATLAB write them. */

import { InputError } from "../../matrix/errors.ts";
import { checkCapacity } from "../../matrix/limits.ts";
import { doubled } from "../../matrix/sparse-arrays.ts";
import type { ByteReader, Chunks } from "../stream/byte-reader.ts";
import { latin1 } from "../stream/bytes.ts";
import type { ReadContext, Table } from "./context.ts";
import { explainBadNumber, parseDecimal, quoted } from "./decimal.ts";
import { LineScanner } from "./line-scanner.ts";

/** A node and a degree of freedom share one key: node × this + dof. */
export const DOFS_PER_NODE = 1024;

const FORMS = ["from to", "row column value", "row column real imaginary", "node dof node dof value"];
const HEAD_BYTES = 4096;

/** Lines of text, such as a title and a header, that may come before the numbers. */
const MOST_SKIPPED = 4;

function dataLines(text: string): string[] {
  return text
    .split(/[\r\n]+/)
    .map((line) => line.replace(/[#%*].*|"/g, "").trim())
    .filter(Boolean);
}

const startsWithNumber = (line: string): boolean => !Number.isNaN(parseDecimal(line.split(/[\s,;]/)[0]));

/** `isCut`: more of the file follows the head. */
export function isTable(head: string, isCut: boolean): boolean {
  const lines = dataLines(head);
  return lines.slice(0, MOST_SKIPPED + 1).some(startsWithNumber) || (isCut && lines.length === 0);
}

export async function readTable(reader: ByteReader, context: ReadContext): Promise<Table> {
  const head = await reader.peek(HEAD_BYTES);
  const whole = head.length < HEAD_BYTES ? head : head.subarray(0, head.lastIndexOf(0x0a) + 1);
  const lines = dataLines(latin1(whole)).filter(startsWithNumber);
  const separator = lines[0]?.includes(";") ? ";" : ",";
  checkSeparators(lines, separator);
  const scanner = new LineScanner(forScanner(reader.rest(), separator));
  const table = new TableBuilder(scanner, context);
  while (scanner.nextLine() || (await scanner.refill())) if (scanner.hasField()) table.addLine();
  return table.finish();
}

/** The first lines decide the number of columns, so a fault in them would change how all are read. */
function checkSeparators(lines: readonly string[], separator: string): void {
  for (const line of lines.filter((each) => each.includes(separator))) {
    const fields = line.split(separator).map((field) => field.trim());
    if (fields.includes("")) throw new InputError(`The line ${quoted(line)} has an empty field.`);
    if (!fields.some((field) => /\s/.test(field))) continue;
    const advice = "Use one of them, and write a decimal point, not a decimal comma.";
    throw new InputError(`The line ${quoted(line)} has both blanks and "${separator}" between its fields. ${advice}`);
  }
}

/** Turns the separator and quotes into blanks, and the comment marks # and * into %. */
async function* forScanner(chunks: Chunks, separator: string): Chunks {
  const replacements = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  for (const pair of [`${separator} `, '" ', "#%", "*%"]) replacements[pair.charCodeAt(0)] = pair.charCodeAt(1);
  for await (const chunk of chunks) {
    const copy = new Uint8Array(chunk.length);
    for (let k = 0; k < chunk.length; k++) copy[k] = replacements[chunk[k]];
    yield copy;
  }
}

class TableBuilder {
  private readonly scanner: LineScanner;
  private readonly context: ReadContext;
  private readonly fields = new Float64Array(6);
  /** Rows, columns, values and, for four fields, imaginary parts. */
  private lists: Float64Array[] = [];
  private count = 0;
  /** The fields and the number of the first line. */
  private first: number[] = [];
  private firstLine = 0;
  private skipped = 0;
  private hasValues = false;

  constructor(scanner: LineScanner, context: ReadContext) {
    this.scanner = scanner;
    this.context = context;
  }

  addLine(): void {
    const { scanner, fields } = this;
    let width = 0;
    for (; width < fields.length && scanner.hasField(); width++) {
      fields[width] = scanner.tryNumber();
      if (Number.isFinite(fields[width])) continue;
      if (width > 0 || this.count > 0 || this.skipped === MOST_SKIPPED)
        throw scanner.error(explainBadNumber(scanner.lastField()));
      this.context.warn(`Line ${scanner.line}, ${quoted(scanner.text())}, holds no numbers and is skipped.`);
      this.skipped++;
      return;
    }
    if (this.count === 0) this.begin(width);
    const isFit = this.context.readAs === "graph" ? width === 2 || width === 3 : width === this.first.length;
    if (!isFit) throw this.wrongFields();
    if (this.count === this.lists[0].length) {
      checkCapacity(0, this.count, 64 * this.count);
      this.lists = this.lists.map(doubled);
    }
    const { lists, count } = this;
    lists[0][count] = width === 5 ? this.key(0) : this.whole(0);
    lists[1][count] = width === 5 ? this.key(2) : this.whole(1);
    lists[2][count] = width === 2 ? 1 : fields[width === 5 ? 4 : 2];
    if (width === 4) lists[3][count] = fields[3];
    this.hasValues ||= width > 2;
    this.count++;
  }

  finish(): Table {
    const { scanner, count, first, hasValues } = this;
    if (count === 0) throw scanner.error("The file holds no numbers.");
    const [rows, columns, values, imaginary] = this.lists.map((list) => list.subarray(0, count));
    const isWithin = (indices: Float64Array, side: number): boolean =>
      indices.subarray(1).every((index) => index <= side);
    const isSizeLine =
      first.length <= 3 &&
      first.at(-1) === count - 1 &&
      isWithin(rows, first[0]) &&
      isWithin(columns, first.at(-2) ?? 0);
    if (isSizeLine && count > 1 && !this.context.readAs) {
      throw scanner.error(
        'This looks like a line of sizes. Remove it, or put a first line such as "%%MatrixMarket matrix coordinate real ' +
          'symmetric" before it. If it is an entry, give --read-as.',
        this.firstLine,
      );
    }
    if (isSizeLine && count > 1)
      this.context.warn(`Line ${this.firstLine} looks like a line of sizes, but is read as an entry.`);
    return {
      layout: this.isGraph ? "edges" : first.length === 5 ? "nodes" : "entries",
      rows,
      columns,
      values,
      imaginary,
      hasValues,
    };
  }

  private get isGraph(): boolean {
    const { readAs } = this.context;
    return readAs ? readAs === "graph" : this.first.length === 2;
  }

  private begin(width: number): void {
    this.first = [...this.fields.subarray(0, width)];
    this.firstLine = this.scanner.line;
    if (width < 2 || width > 5) throw this.wrongFields();
    this.lists = Array.from({ length: width === 4 ? 4 : 3 }, () => new Float64Array(1024));
  }

  private whole(field: number): number {
    const value = this.fields[field];
    if (Number.isSafeInteger(value)) return value;
    throw this.scanner.error(`${value} is no index or label: those are whole numbers below 2⁵³.`);
  }

  private key(field: number): number {
    const [node, dof] = [this.whole(field), this.whole(field + 1)];
    if (dof >= 0 && dof < DOFS_PER_NODE && Math.abs(node) < 2 ** 40) return node * DOFS_PER_NODE + dof;
    throw this.scanner.error(
      `Five columns are "${FORMS[3]}", but node ${node} cannot have the degree of freedom ${dof}.`,
    );
  }

  private wrongFields(): InputError {
    const usual = FORMS[this.first.length - 2];
    const forms = this.context.readAs === "graph" ? [FORMS[0], "from to weight"] : usual ? [usual] : FORMS;
    const hint = this.count === 1 ? ' If the line before gives sizes, the file lacks its "%%MatrixMarket" line.' : "";
    const mixed =
      this.first.length <= 3 && !this.context.readAs ? " If only some edges have weights, give --read-as graph." : "";
    return this.scanner.error(
      `Expected ${forms.map(quoted).join(" or ")}, found ${quoted(this.scanner.text())}.${hint}${mixed}`,
    );
  }
}
