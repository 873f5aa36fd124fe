/** With Fortran's forms: D or Q for E, a blank for the exponent's plus, and no letter before three exponent digits. */
const DECIMAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq] ?([+-]?\d+)|(?<=\.\d*)([+-]\d{3}))?$/i;

/** The value of a whole field, or NaN. `parseFloat` would read 1.5D+03 as 1.5 and 1,5 as 1, and `Number` 0x10 as 16. */
export function parseDecimal(field: string): number {
  const match = DECIMAL.exec(field.replaceAll("−", "-"));
  return match ? Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`) : Number.NaN;
}

/** Why a field is not a finite number. */
export function explainBadNumber(field: string): string {
  if (/^[+-]?(nan|inf|1\.#|∞)/i.test(field)) return `${quoted(field)} is not allowed; every entry must be finite.`;
  if (!Number.isNaN(parseDecimal(field))) return `${quoted(field)} is too large; every entry must be finite.`;
  if (/^[+-]?[\d.]*,\d+(\.\d*)?([ed][+-]?\d+)?$/i.test(field)) {
    return `${quoted(field)} has a comma. Write numbers with a decimal point, not a decimal comma, and no separators.`;
  }
  if (/[,;]/.test(field)) return `${quoted(field)} is not a number. Separate fields by blanks or tabs.`;
  return `${quoted(field)} is not a number.`;
}

/** Text from a file, made short and safe to print. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
