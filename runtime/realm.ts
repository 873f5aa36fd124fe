/**
 * Tests that hold for values from any realm, where `instanceof` does not. Jest, node:vm and a browser's frames each have
 * their own Error and typed arrays, while Node's modules and the addon go on making those of the main realm.
 */

/** The name of a built-in class, such as "Float64Array" or "Blob". */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function isError(value: unknown): value is Error {
  return value instanceof Error || ["Error", "DOMException"].includes(classOf(value));
}

/** What was thrown, in words. */
export function messageOf(error: unknown): string {
  return isError(error) ? error.message : String(error);
}

/** The class of a typed array, and undefined for anything else. It is quicker than `classOf`. */
export function arrayClassOf(value: unknown): string | undefined {
  return ArrayBuffer.isView(value) ? (value as Uint8Array)[Symbol.toStringTag] : undefined;
}

export function isFloat64Array(value: unknown): value is Float64Array {
  return arrayClassOf(value) === "Float64Array";
}

export function isInt32Array(value: unknown): value is Int32Array {
  return arrayClassOf(value) === "Int32Array";
}
