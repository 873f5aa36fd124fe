import { InputError } from "../runtime/errors.ts";
import { isFloat64Array, isInt32Array } from "../runtime/realm.ts";
import type { Triplets } from "./compress.ts";
import { checkCapacity } from "./limits.ts";

/** Checks 0-based indices. An Int32Array is returned as it is; anything else is copied. */
export function toIndices(indices: ArrayLike<number>, size: number, name: string): Int32Array {
  for (let k = 0; k < indices.length; k++) {
    const index = indices[k];
    if (Number.isInteger(index) && index >= 0 && index < size) continue;
    throw new InputError(`${name}[${k}] is ${shown(index)}; indices are whole numbers from 0 to ${size - 1}.`);
  }
  return isInt32Array(indices) ? indices : new Int32Array(indices);
}

/** Checks the pointers of `size` compressed rows or columns. An Int32Array is returned as it is. */
export function toPointers(pointers: ArrayLike<number>, size: number, entries: number, name: string): Int32Array {
  if (pointers.length !== size + 1) {
    throw new InputError(`${name} has ${pointers.length} elements; a matrix of order ${size} needs ${size + 1}.`);
  }
  if (pointers[0] !== 0) throw new InputError(`${name} starts at ${shown(pointers[0])}, not at 0.`);
  for (let k = 1; k <= size; k++) {
    if (Number.isInteger(pointers[k]) && pointers[k] >= pointers[k - 1]) continue;
    throw new InputError(`${name}[${k}] is ${shown(pointers[k])}; pointers are whole numbers that never decrease.`);
  }
  if (pointers[size] !== entries) {
    throw new InputError(`${name} ends at ${pointers[size]}, but there are ${entries} entries.`);
  }
  return isInt32Array(pointers) ? pointers : new Int32Array(pointers);
}

/** Checks that values are numbers, which a conversion would not: it turns null into 0. A Float64Array is not copied. */
export function toValues(values: ArrayLike<number>, name: string): Float64Array {
  if (isFloat64Array(values)) return values;
  for (let k = 0; k < values.length; k++) {
    if (typeof values[k] !== "number") throw new InputError(`${name}[${k}] is ${shown(values[k])}, not a number.`);
  }
  return new Float64Array(values);
}

function shown(value: unknown): string {
  if (typeof value === "bigint") return `${value}n`;
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

/** Collects the nonzero entries of a matrix when their number is not known beforehand. */
export class TripletList {
  private readonly size: number;
  private rows = new Int32Array(1024);
  private columns = new Int32Array(1024);
  private values = new Float64Array(1024);
  private imaginary: Float64Array | undefined;
  private count = 0;

  constructor(size: number) {
    this.size = size;
  }

  add(row: number, column: number, value: number, imaginary = 0): void {
    if (value === 0 && imaginary === 0) return;
    if (this.count === this.values.length) this.grow();
    if (imaginary !== 0) {
      this.imaginary ??= new Float64Array(this.values.length);
      this.imaginary[this.count] = imaginary;
    }
    this.rows[this.count] = row;
    this.columns[this.count] = column;
    this.values[this.count++] = value;
  }

  toTriplets(): Triplets {
    const { size, rows, columns, values, count } = this;
    return {
      size,
      rows: rows.subarray(0, count),
      columns: columns.subarray(0, count),
      values: values.subarray(0, count),
      imaginary: this.imaginary?.subarray(0, count),
    };
  }

  private grow(): void {
    checkCapacity(this.size, this.count, 32 * this.count);
    [this.rows, this.columns] = [doubled(this.rows), doubled(this.columns)];
    [this.values, this.imaginary] = [doubled(this.values), this.imaginary && doubled(this.imaginary)];
  }
}

/** A copy with twice the room. */
export function doubled<Numbers extends Int32Array | Float64Array>(numbers: Numbers): Numbers {
  const larger = new (numbers.constructor as new (length: number) => Numbers)(2 * numbers.length);
  larger.set(numbers);
  return larger;
}
