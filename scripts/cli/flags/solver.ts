import type { Argv, InferredOptionTypes, Options } from "yargs";
import { BACKENDS } from "../../../kernels/types.ts";
import { InputError } from "../../../runtime/errors.ts";
import { DEFAULTS } from "../../../solvers/problem/defaults.ts";
import type { Interval, RunOptions } from "../../../solvers/problem/types.ts";
import { threadsFlag } from "./executor.ts";
import { choiceFlag, integerFlag, parseNumber, textFlag } from "./numbers.ts";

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

export const closedInterval = intervalFlag("interval", "A B: the closed interval; an end may be -inf or inf");

/** What the matrix means. */
export const problemFlags = {
  mass: textFlag("mass", "The mass matrix M of Kx = λMx, from any source that the matrix may have"),
  hertz: { type: "boolean", describe: "Intervals and targets are frequencies f = √λ/2π" },
  laplacian: { type: "boolean", describe: "The matrix is a graph: take its Laplacian D − A" },
  "normalized-laplacian": { type: "boolean", describe: "The matrix is a graph: take its normalized Laplacian" },
  bounds: intervalFlag("bounds", "LO HI: an interval that holds the whole spectrum (default: estimated)"),
} as const;

/** How to read a file that does not say. */
export const readFlags = {
  "read-as": choiceFlag("read-as", "What bare columns of numbers hold", ["matrix", "graph"]),
  "index-base": choiceFlag("index-base", "What their indices count from", ["0", "1"]),
} as const;

export type ProblemFlags = InferredOptionTypes<typeof problemFlags>;
export type ReadFlags = InferredOptionTypes<typeof readFlags>;
export type RunFlags = InferredOptionTypes<typeof runFlags>;

export function laplacianFrom(flags: Partial<ProblemFlags>): RunOptions["laplacian"] {
  if (flags.laplacian && flags["normalized-laplacian"])
    throw new InputError("Give only one of --laplacian and --normalized-laplacian.");
  return flags["normalized-laplacian"] ? "normalized" : flags.laplacian;
}

export function withMatrixArgument(yargs: Argv): Argv<{ matrix: string }> {
  const describe =
    "A file, file.mat:NAME, - for standard input, a collection name such as PARSEC/SiH4, or a generated matrix";
  // Without nargs, yargs reads "-" as an empty word.
  return yargs.positional("matrix", { type: "string", demandOption: true, describe }).nargs("matrix", 1);
}

/** The flags of every command that computes with a matrix. */
export const runFlags = {
  json: { type: "boolean", describe: "Print the result as one JSON object" },
  seed: integerFlag("seed", `Seed of the random vectors (default ${DEFAULTS.seed})`, 0),
  ...threadsFlag,
  backend: choiceFlag("backend", "Kernels", BACKENDS),
  "products-only": { type: "boolean", describe: "Factorise nothing" },
} as const;

export const densityFlags = {
  probes: integerFlag("probes", `Random vectors to average over (default ${DEFAULTS.probes})`),
  degree: integerFlag("degree", "Degree of the Chebyshev series (default: from the resolution needed)"),
} as const;
