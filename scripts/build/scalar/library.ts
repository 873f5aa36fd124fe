/** What translated code may use of JavaScript's library. kernels/native/src/scalar_runtime.h has the C++ for each. */
import { ELEMENTS, type Type } from "./types.ts";

/** The types of the arguments, and then that of the result. */
export type Signature = readonly Type[];

export const CONSTANTS: readonly string[] = ["Math.LN2", "Number.EPSILON", "Number.POSITIVE_INFINITY"];

/** Each is exact or correctly rounded, so that every host gives the same bits. */
export const FUNCTIONS: Readonly<Record<string, Signature | undefined>> = {
  "Math.abs": ["double", "double"],
  "Math.sqrt": ["double", "double"],
  "Math.floor": ["double", "double"],
  "Math.max": ["double", "double", "double"],
  "Math.min": ["double", "double", "double"],
};

export function arrayMethod(array: Type, name: string, argumentCount: number): Signature | undefined {
  if (array === "IntList") return name === "push" ? ["Int", "void"] : undefined;
  const methods: Record<string, Signature | undefined> = {
    "fill/1": [ELEMENTS[array] as Type, array],
    "set/1": [array, "void"],
    "slice/0": [array],
    "slice/2": ["Int", "Int", array],
    "subarray/1": ["Int", array],
    "subarray/2": ["Int", "Int", array],
    // C++ has no place in its order for NaN or −0.
    "sort/0": array === "Float64Array" ? undefined : ["void"],
  };
  return methods[`${name}/${argumentCount}`];
}
