import type { Int } from "./int.ts";

const WORDS: number = 4294967296;

/** The next 32 bits of sfc32, whose state is four words. */
export function nextWord(state: Int32Array): Int {
  const next = (state[0] + state[1] + state[3]) | 0;
  state[3] += 1;
  state[0] = state[1] ^ (state[1] >>> 9);
  state[1] = state[2] + (state[2] << 3);
  state[2] = ((state[2] << 21) | (state[2] >>> 11)) + next;
  return next;
}

/** From 0 to count − 1. */
export function nextBelow(state: Int32Array, count: Int): Int {
  return (nextWord(state) >>> 1) % count;
}

export function fillSigns(outState: Int32Array, outTarget: Float64Array): void {
  let bits = 0;
  for (let i = 0; i < outTarget.length; i++) {
    bits = (i & 31) === 0 ? nextWord(outState) : bits >>> 1;
    outTarget[i] = 2 * (bits & 1) - 1;
  }
}

export function fillWords(outState: Int32Array, outTarget: Float64Array): void {
  for (let i = 0; i < outTarget.length; i++) outTarget[i] = (nextWord(outState) as number) + 0.5;
}

/** Uniform on (0, 1). */
export function nextUniform(state: Int32Array): number {
  const word: number = nextWord(state);
  return (word + (word < 0 ? WORDS : 0) + 0.5) / WORDS;
}

/** Standard normal entries, by Marsaglia's polar method. */
export function fillNormals(outState: Int32Array, outTarget: Float64Array): void {
  for (let i = 0; i < outTarget.length; ) {
    const u = 2 * nextUniform(outState) - 1;
    const v = 2 * nextUniform(outState) - 1;
    const square = u * u + v * v;
    if (square >= 1) continue;
    const factor = Math.sqrt((-2 * logarithm(square)) / square);
    outTarget[i++] = u * factor;
    if (i < outTarget.length) outTarget[i++] = v * factor;
  }
}

/** For 0 < x < 1, as 2·artanh((m − 1)/(m + 1)) − k·ln 2 with m = 2ᵏx near 1. The hosts' own differ in the last bit. */
function logarithm(x: number): number {
  let m = x;
  let doublings = 0;
  for (; m < 0.7; m *= 2) doublings++;
  const z = (m - 1) / (m + 1);
  let series: number = 0;
  for (let odd = 21; odd > 0; odd -= 2) series = series * (z * z) + 1 / odd;
  return 2 * z * series - doublings * Math.LN2;
}
