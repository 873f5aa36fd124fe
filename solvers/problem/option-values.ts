/** What an option's entry in `options.ts` is made of, and the type and the check that follow from a table of entries. */
import { InputError } from "../../runtime/errors.ts";
import { didYouMean } from "../../runtime/suggest.ts";
import type { Interval } from "./types.ts";

/** The values that an option takes. */
export interface Values<T> {
  accepts(value: unknown): value is T;
  /** Ends the sentence "The option must be …". */
  readonly expected: string;
  /** How a flag spells one. Absent for what only a program can give. */
  readonly form?: "boolean" | "whole" | "number" | "choice" | "method" | "interval" | "pair";
  readonly least?: number;
  readonly choices?: readonly string[];
  /** Of an object: its own options. */
  readonly fields?: OptionTable;
}

export interface Option<T> {
  readonly takes: Values<T>;
  /** The line in `--help`. With it, the option has a flag. */
  readonly help?: string;
  /** Default: the option's name with dashes, as in `--block-size`. */
  readonly flag?: string;
}

export type OptionTable = Readonly<Record<string, Option<unknown>>>;

/** The options of a table as the caller writes them. Each field shows the doc comment of its entry. */
export type OptionsOf<Table> = { readonly [Name in keyof Table]?: Table[Name] extends Option<infer T> ? T : never };

export function option<T>(takes: Values<T>, help?: string, flag?: string): Option<T> {
  return { takes, help, flag };
}

export function values<T>(
  expected: string,
  test: (value: unknown) => boolean,
  details?: Omit<Values<T>, "accepts" | "expected">,
): Values<T> {
  return { ...details, expected, accepts: (value): value is T => test(value) };
}

export function between(least: number, most: number): Values<number> {
  const test = (value: unknown): boolean => typeof value === "number" && value >= least && value <= most;
  return values(`a number from ${least} to ${most}`, test, { form: "number" });
}

export function whole(least: number, most: number): Values<number> {
  const test = (value: unknown): boolean => Number.isInteger(value) && between(least, most).accepts(value);
  return values(`a whole number from ${least} to ${most}`, test, { form: "whole", least });
}

export function even(least: number, most: number): Values<number> {
  const test = (value: unknown): boolean => whole(least, most).accepts(value) && value % 2 === 0;
  return values(`an even number from ${least} to ${most}`, test, { form: "whole", least });
}

/** If `true` is among them, the flag is a switch. */
export function oneOf<const T extends string | boolean>(allowed: readonly T[]): Values<T> {
  const expected = allowed.map((each) => JSON.stringify(each)).join(" or ");
  const isAllowed = (value: unknown): boolean => allowed.some((each) => each === value);
  return values(expected, isAllowed, { form: isAllowed(true) ? "boolean" : "choice", choices: allowed.map(String) });
}

export const trueOrFalse: Values<boolean> = oneOf([true, false]);

/** For a value that is checked in full where it is used. */
export function ofType<T>(type: string, details?: Omit<Values<T>, "accepts" | "expected">): Values<T> {
  return values(`of type ${type}`, (value) => typeof value === type && value !== null, details);
}

/** An object with two numbers, which a flag takes in this order. */
export function pairOf<Table extends OptionTable>(fields: Table): Values<OptionsOf<Table>> {
  return ofType("object", { form: "pair", fields });
}

export const finiteInterval: Values<Interval> = values(
  "two finite numbers, the smaller first",
  (value) => Array.isArray(value) && value.length === 2 && value.every(Number.isFinite) && value[0] < value[1],
  { form: "interval" },
);

export function checkOptions(options: object, table: OptionTable): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(table, name)) {
      throw new InputError(`There is no option "${name}".${didYouMean(name, Object.keys(table))}`);
    }
    const { accepts, expected, fields } = table[name].takes;
    if (!accepts(value))
      throw new InputError(`The option ${name} must be ${expected}, not ${String(value).slice(0, 60)}.`);
    if (fields) checkOptions(value as object, fields);
  }
}
