import type { Options } from "yargs";
import { InputError } from "../../../runtime/errors.ts";
import { didYouMean } from "../../../runtime/suggest.ts";
import type { Interval } from "../../../solvers/problem/types.ts";

type ParsedFlag<Value> = Pick<Options, "describe" | "requiresArg"> & { type: "string"; coerce(given: unknown): Value };

/** A decimal number, or ±inf. Unlike `Number`, it refuses "", "0x10" and "NaN". */
export function parseNumber(flag: string, text: string): number {
  const infinite = /^([+-]?)inf(inity)?$/i.exec(text);
  if (infinite) return infinite[1] === "-" ? -Infinity : Infinity;
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  const hint = /^[+-]?\d*,\d/.test(text) ? " Write decimals with a point, and put a space between two numbers." : "";
  throw new InputError(`--${flag} takes a number, not "${text}".${hint}`);
}

/** A flag that takes one value, once. */
function singleFlag<Value>(flag: string, describe: string, parse: (text: string) => Value): ParsedFlag<Value> {
  return {
    type: "string",
    describe,
    requiresArg: true,
    coerce(given: unknown): Value {
      if (Array.isArray(given)) throw new InputError(`--${flag} is given more than once.`);
      // The parser hands over the next word even when that is another flag.
      if (typeof given !== "string" || /^(--|$)/.test(given)) throw new InputError(`--${flag} needs a value.`);
      return parse(given);
    },
  };
}

export function textFlag(flag: string, describe: string): ParsedFlag<string> {
  return singleFlag(flag, describe, (text) => text);
}

export function choiceFlag<const Choice extends string>(
  flag: string,
  describe: string,
  choices: readonly Choice[],
): ParsedFlag<Choice> {
  return singleFlag(flag, `${describe}: ${choices.join(", ")}`, (text) => {
    const choice = choices.find((known) => known === text);
    if (choice) return choice;
    throw new InputError(`Unknown ${flag} "${text}".${didYouMean(text, choices)} Choose from ${choices.join(", ")}.`);
  });
}

export function positiveFlag(flag: string, describe: string): ParsedFlag<number> {
  return singleFlag(flag, describe, (text) => {
    const value = parseNumber(flag, text);
    if (value <= 0) throw new InputError(`--${flag} takes a positive number, not ${text}.`);
    return value;
  });
}

/** A yargs option for a whole number of at least `least`. */
export function integerFlag(flag: string, describe: string, least = 1): ParsedFlag<number> {
  return singleFlag(flag, describe, (text) => {
    const value = parseNumber(flag, text);
    if (!Number.isSafeInteger(value) || value < least) {
      throw new InputError(`--${flag} takes a whole number of at least ${least}, not ${text}.`);
    }
    return value;
  });
}

type PairFlag<Value> = Pick<Options, "describe" | "nargs"> & { type: "string"; coerce(given: unknown): Value };

/** A flag that takes two numbers. */
export function pairFlag<Value>(
  flag: string,
  describe: string,
  parse: (first: number, second: number) => Value,
): PairFlag<Value> {
  return {
    type: "string",
    nargs: 2,
    describe,
    coerce(given: unknown): Value {
      const texts = [given].flat().filter((text) => typeof text === "string");
      if (texts.length > 2) throw new InputError(`--${flag} is given more than once.`);
      const numbers = texts.filter((text) => !text.startsWith("--")).map((text) => parseNumber(flag, text));
      if (numbers.length < 2) throw new InputError(`--${flag} takes two numbers.`);
      return parse(numbers[0], numbers[1]);
    },
  };
}

export function intervalFlag(flag: string, describe: string): PairFlag<Interval> {
  return pairFlag(flag, describe, (lower, upper) => {
    if (lower > upper) throw new InputError(`--${flag} takes the lower end first: --${flag} ${upper} ${lower}`);
    return [lower, upper];
  });
}
