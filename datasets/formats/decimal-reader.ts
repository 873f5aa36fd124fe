import { timesPowerOfTen } from "./power-of-ten.ts";

const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const LOWER_CASE = 0x20;
const LETTER_D = 0x64;
const LETTER_E = 0x65;

/** Ten times this, plus a digit, is still below 2⁵³. */
const ROOM_FOR_A_DIGIT = 9e14;
/** Longer numbers go the slow way, by a string. */
const MAX_DIGITS = 40;

const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;

/** Reads the usual decimal numbers straight from bytes, which is several times faster than by way of a string. */
export class DecimalReader {
  /** Where the last number ended. */
  end = 0;

  /** The number that begins at `start`, or NaN for one that needs `parseDecimal`. */
  read(bytes: Uint8Array, start: number): number {
    let p = start;
    const negative = bytes[p] === MINUS;
    if (negative || bytes[p] === PLUS) p++;
    // The leading digits are exact in `whole`; those that do not fit become the fraction excess/excessUnit.
    let whole = 0;
    let excess = 0;
    let excessUnit = 1;
    let digits = 0;
    let wholeDigits = 0;
    let digitsBeforePoint = -1;
    for (; ; p++) {
      const digit = bytes[p] - ZERO;
      if (digit < 0 || digit > 9) {
        if (digit !== POINT - ZERO || digitsBeforePoint >= 0) break;
        digitsBeforePoint = digits;
      } else if (whole < ROOM_FOR_A_DIGIT) {
        whole = 10 * whole + digit;
        wholeDigits = ++digits;
      } else {
        excess = 10 * excess + digit;
        excessUnit *= 10;
        digits++;
      }
    }
    let exponent = (digitsBeforePoint < 0 ? digits : digitsBeforePoint) - wholeDigits;
    const letter = bytes[p] | LOWER_CASE;
    if (letter === LETTER_E || letter === LETTER_D) {
      const sign = bytes[++p] === MINUS ? -1 : 1;
      if (sign < 0 || bytes[p] === PLUS) p++;
      if (!isDigit(bytes[p])) return Number.NaN;
      let written = 0;
      while (isDigit(bytes[p])) written = 10 * written + (bytes[p++] - ZERO);
      exponent += sign * written;
    }
    if (digits === 0 || digits > MAX_DIGITS) return Number.NaN;
    const magnitude = exponent === 0 && excess === 0 ? whole : timesPowerOfTen(whole, excess / excessUnit, exponent);
    this.end = p;
    return negative ? -magnitude : magnitude;
  }
}
