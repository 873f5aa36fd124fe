/** A 32-bit integer, with no −0. Compiled, it is an error to give a variable or a field of this type a larger value. */
export type Int = number;

export function smaller(a: Int, b: Int): Int {
  return a < b ? a : b;
}

export function larger(a: Int, b: Int): Int {
  return a > b ? a : b;
}

export function floor(x: number): Int {
  return Math.floor(x) as Int;
}

export function sum(numbers: Int32Array): Int {
  let total = 0;
  for (let i = 0; i < numbers.length; i++) total += numbers[i];
  return total;
}

/** 0, 1, 2, … */
export function countUp(length: Int): Int32Array {
  const numbers = new Int32Array(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}

export function inverse(order: Int32Array): Int32Array {
  const places = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) places[order[i]] = i;
  return places;
}

/** The entries at these indices, and −1 at the index −1. */
export function pick(entries: Int32Array, indices: Int32Array): Int32Array {
  const picked = new Int32Array(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = indices[i] < 0 ? -1 : entries[indices[i]];
  return picked;
}

/** The sums of none, one, two, … and all of the lengths. */
export function pointersFor(lengths: Int32Array): Int32Array {
  const pointers = new Int32Array(lengths.length + 1);
  for (let i = 0; i < lengths.length; i++) pointers[i + 1] = pointers[i] + lengths[i];
  return pointers;
}
