import { explainBadNumber, parseDecimal, quoted } from "./decimal.ts";
import type { LineScanner } from "./line-scanner.ts";

/** An edit descriptor such as (16I5), (1P,4D20.12) or (3(1X,E24.16)). */
export interface FortranFormat {
  readonly text: string;
  readonly perLine: number;
  readonly width: number;
  /** Fortran reads a field that has no point as having this many decimals. */
  readonly decimals: number;
  /** Fortran divides a field that has no exponent by ten to this power. */
  readonly scale: number;
}

const DESCRIPTOR =
  /^\((?:(-?\d+)P,?)?([1-9]\d*)?\(?(?:(-?\d+)P,?)?(I|ES|EN|[EDFG])([1-9]\d*)(?:\.(\d+))?(?:E\d)?\)?\)$/i;

export function parseFortranFormat(text: string): FortranFormat | undefined {
  const compact = text.replace(/\s/g, "");
  // Blanks inside the repeated group widen each field. Those outside it only indent the line.
  const blanks =
    /.\((.*?)\)/
      .exec(compact)?.[1]
      .match(/\d*(?=X)/gi)
      ?.filter(Boolean) ?? [];
  const match = DESCRIPTOR.exec(compact.replace(/(?<=[(,])\d+X,?|,\d+X(?=\))/gi, ""));
  if (!match) return undefined;
  const [, outerScale, perLine = "1", innerScale, kind, width, decimals = "0"] = match;
  const integer = kind.toUpperCase() === "I";
  return {
    text,
    perLine: Number(perLine),
    width: blanks.reduce((sum, count) => sum + Number(count), Number(width)),
    decimals: integer ? 0 : Number(decimals),
    scale: integer ? 0 : Number(outerScale ?? innerScale ?? 0),
  };
}

/** Reads `count` numbers, which start on a new line, and hands each to `store` with its place in the sequence. */
export async function readRecords(
  scanner: LineScanner,
  { format, count, what }: { format: FortranFormat; count: number; what: string },
  store: (value: number, k: number) => void,
): Promise<void> {
  for (let done = 0; done < count; ) {
    if (!(scanner.nextLine() || (await scanner.refill()))) {
      throw scanner.error(`Too few ${what}: the header calls for ${count}, but the file ends after ${done}.`);
    }
    const expected = Math.min(format.perLine, count - done);
    const numbers = separatedFields(scanner, format, expected) ?? fixedFields(scanner, format, expected, what);
    for (const value of numbers) store(value, done++);
  }
}

/** Editors change blanks, and SciPy writes fields narrower than it declares, so fields that stand apart are trusted. */
function separatedFields(scanner: LineScanner, format: FortranFormat, expected: number): number[] | undefined {
  const numbers: number[] = [];
  while (scanner.hasField()) {
    const value = scanner.tryNumber();
    if (!Number.isFinite(value)) return undefined;
    if (format.scale !== 0 || (format.decimals > 0 && Number.isInteger(value))) {
      if (isAmbiguous(scanner.lastField(), value, format)) return undefined;
    }
    numbers.push(value);
  }
  return numbers.length === expected ? numbers : undefined;
}

/** Fields that touch are cut by width, from the right, where Fortran aligns them; indentation then does no harm. */
function fixedFields(scanner: LineScanner, format: FortranFormat, expected: number, what: string): number[] {
  const text = scanner.text().trim();
  const { width } = format;
  const fields: string[] = [];
  for (let end = text.length; end > 0; end -= width) fields.push(text.slice(Math.max(0, end - width), end).trim());
  const numbers = fields.reverse().map(parseDecimal);
  if (numbers.length !== expected || !numbers.every(Number.isFinite)) {
    const words = text.split(/\s+/);
    const bad = words.length === expected ? words.find((word) => !Number.isFinite(parseDecimal(word))) : undefined;
    throw scanner.error(
      bad ? explainBadNumber(bad) : `Expected ${expected} ${what} in the format ${format.text}, found ${quoted(text)}.`,
    );
  }
  const ambiguous = fields.find((field, k) => isAmbiguous(field, numbers[k], format));
  if (ambiguous) {
    throw scanner.error(
      `Under the format ${format.text}, Fortran and C programs read ${quoted(ambiguous)} differently. ` +
        "Write it with a decimal point and an exponent.",
    );
  }
  return numbers;
}

function isAmbiguous(field: string, value: number, { decimals, scale }: FortranFormat): boolean {
  if (value === 0) return false;
  return (decimals > 0 && !field.includes(".")) || (scale !== 0 && !/[\d.][edq+-]/i.test(field));
}
