import type { Int } from "./int.ts";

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
