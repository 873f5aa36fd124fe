/** What the code may use of Node.js where it runs there. Nothing is imported, so it also bundles for a browser. */
export const node: NodeJS.Process | undefined =
  typeof globalThis.process?.getBuiltinModule === "function" ? globalThis.process : undefined;

export const IS_LITTLE_ENDIAN: boolean = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** Lets events and timers run. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => (node ? setImmediate(resolve) : setTimeout(resolve)));
}
