/** Runs the bundled library from stored bytecode, so that a first solve does not compile each function that it calls. */
import { node } from "../matrix/host.ts";

export function bytecodePath(libraryPath: string): string {
  return `${libraryPath}.v8-${process.versions.v8}.bytecode`;
}

/** The function `library`, which is the default export of library.js beside `entryUrl`. It is itself unless bytecode fits. */
export function fromBytecode<Library extends object>(library: Library, entryUrl: string): Library {
  if (!node) return library;
  try {
    const vm = node.getBuiltinModule("node:vm");
    // A test runner's sandbox has its own arrays and errors, and a script would see those outside it.
    if (vm.runInThisContext("Object") !== Object) return library;
    const filename = node.getBuiltinModule("node:url").fileURLToPath(new URL("library.js", entryUrl));
    const stored = node.getBuiltinModule("node:fs").readFileSync(bytecodePath(filename));
    // V8 compares only the length of the source, so the file begins with all of it.
    const source = `(${library})`;
    const length = Buffer.byteLength(source);
    if (stored.toString("utf8", 0, length) !== source) return library;
    const script = new vm.Script(source, { filename, cachedData: stored.subarray(length) });
    return script.cachedDataRejected ? library : script.runInThisContext();
  } catch {
    return library;
  }
}
