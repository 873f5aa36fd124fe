import { stringify } from "csv-stringify/sync";

export type CsvValue = string | number | boolean | null | undefined;

/** A spreadsheet runs text that starts with one of these, or with their full-width forms, as a formula. */
const FORMULA_START = /^[=+\-@\t\r＝＋－＠]/;

/** A header and one line a row. Numbers keep full precision and their sign; a missing value is an empty field. */
export function toCsv(columns: readonly string[], rows: readonly Record<string, CsvValue>[]): string {
  const records = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
  // The library's own escape_formulas would also turn −0.5 into text.
  return stringify(records, {
    quoted_match: /\r/,
    cast: { string: (text) => (FORMULA_START.test(text) ? `'${text}` : text), boolean: String },
  });
}

/** Every column that some row has, in the order first met. */
export function columnsOf(rows: readonly Record<string, CsvValue>[]): string[] {
  return [...new Set(rows.flatMap(Object.keys))];
}
