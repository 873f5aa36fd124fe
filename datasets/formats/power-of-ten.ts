/** Within this range, no product below overflows or loses bits to underflow. */
const MAX_EXPONENT = 250;
/** The powers of ten that a double holds exactly end at 10²². */
const MAX_EXACT_EXPONENT = 22;
/** A bound on the relative error of the double-double product, with room to spare. */
const UNCERTAINTY = 2 ** -90;

/** 10ᵏ = HEAD + TAIL to 106 bits, at the index k + MAX_EXPONENT. */
const HEAD = Float64Array.from({ length: 2 * MAX_EXPONENT + 1 }, (_, index) => Number(`1e${index - MAX_EXPONENT}`));
const TAIL = HEAD.map((head, index) => {
  const k = index - MAX_EXPONENT;
  if (k >= 0) return Number(10n ** BigInt(k) - BigInt(head));
  const shift = 128 + Math.ceil(-k * Math.log2(10));
  const scale = Number(1n << BigInt(shift));
  return Number((1n << BigInt(shift)) / 10n ** BigInt(-k) - BigInt(head * scale)) / scale;
});

/**
 * (whole + fraction)·10^exponent, correctly rounded, or NaN in the rare case that this cannot be vouched for.
 * `whole` is an integer below 2⁵³; `fraction` is 0, or below 1 with `whole` above 10¹⁴. It spares making a string.
 */
export function timesPowerOfTen(whole: number, fraction: number, exponent: number): number {
  if (fraction === 0 && Math.abs(exponent) <= MAX_EXACT_EXPONENT) {
    // Clinger's fast path: both operands are exact, so the one rounding is the right one.
    return exponent < 0 ? whole / HEAD[MAX_EXPONENT - exponent] : whole * HEAD[MAX_EXPONENT + exponent];
  }
  if (Math.abs(exponent) > MAX_EXPONENT) return Number.NaN;
  const head = HEAD[MAX_EXPONENT + exponent];
  const product = whole * head;
  const rest = productError(whole, head, product) + whole * TAIL[MAX_EXPONENT + exponent] + fraction * head;
  const margin = UNCERTAINTY * product;
  const above = product + (rest + margin);
  return above === product + (rest - margin) ? above : Number.NaN;
}

/** a·b − fl(a·b), exactly (Dekker). */
function productError(a: number, b: number, product: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** The leading 26 bits (Veltkamp). */
function upperHalf(value: number): number {
  const spread = 134217729 * value;
  return spread - (spread - value);
}
