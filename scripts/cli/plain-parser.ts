import type { FlagSet } from "./selected.ts";

/**
 * Reads a matrix and then declared flags, each given once with its values as separate words, as yargs would.
 * Anything else, and any value that a flag refuses, gives undefined: yargs then reads the line, or words the error.
 */
export function parsePlain<Flags>([matrix, ...words]: readonly string[], flags: FlagSet): Flags | undefined {
  // yargs takes the word "help" for --help.
  if (!matrix || matrix.startsWith("-") || matrix === "help") return undefined;
  const parsed: Record<string, unknown> = { matrix };
  while (words.length > 0) {
    const [, negation, name = ""] = /^--(no-)?(.+)$/.exec(words.shift() ?? "") ?? [];
    if (!Object.hasOwn(flags, name) || name in parsed) return undefined;
    const { type, nargs = 1, coerce } = flags[name];
    if (type === "boolean") {
      parsed[name] = !negation;
      continue;
    }
    const values = words.splice(0, nargs);
    if (negation || !coerce || values.length < nargs || values.some((text) => text.startsWith("--"))) return undefined;
    try {
      parsed[name] = coerce(nargs === 1 ? values[0] : values);
    } catch {
      return undefined;
    }
  }
  return parsed as Flags;
}
