import { BACKENDS } from "../../kernels/types.ts";
import { InputError } from "../../runtime/errors.ts";
import { didYouMean } from "../../runtime/suggest.ts";
import { DEFAULTS, MOST_THREADS } from "./defaults.ts";
import type { CountOptions, DensityOfStatesOptions, RunOptions, SolveOptions, SvdOptions } from "./types.ts";

type Defaulted = "method" | "tolerance" | "verify" | "adaptive" | "maxSeconds";

/** Checked options, with the defaults that every method shares filled in. */
export interface Settings extends Omit<SolveOptions, Defaulted>, Required<Pick<SolveOptions, Defaulted>> {
  /** This is a slice with another above it, whose vectors only accuracy keeps orthogonal to its own. */
  readonly endsAtCut?: boolean;
}

/** Returns what is wrong with a value, as the end of the sentence "<option> must be …". */
type Rule = (value: unknown) => string | undefined;

const between =
  (least: number, most: number): Rule =>
  (value) =>
    typeof value === "number" && value >= least && value <= most ? undefined : `a number from ${least} to ${most}`;

const whole =
  (least: number, most: number): Rule =>
  (value) =>
    Number.isInteger(value) && !between(least, most)(value) ? undefined : `a whole number from ${least} to ${most}`;

const oneOf =
  (...allowed: unknown[]): Rule =>
  (value) =>
    allowed.includes(value) ? undefined : allowed.map((each) => JSON.stringify(each)).join(" or ");

const ofType =
  (type: string): Rule =>
  (value) =>
    typeof value === type && value !== null ? undefined : `of type ${type}`;

const finiteInterval: Rule = (value) =>
  Array.isArray(value) && value.length === 2 && value.every(Number.isFinite) && value[0] < value[1]
    ? undefined
    : "two finite numbers, the smaller first";

const RUN_RULES: Record<keyof RunOptions, Rule> = {
  mass: ofType("object"),
  hertz: oneOf(true, false),
  laplacian: oneOf(true, false, "normalized"),
  productsOnly: oneOf(true, false),
  seed: whole(0, Number.MAX_SAFE_INTEGER),
  threads: whole(1, MOST_THREADS),
  backend: oneOf(...BACKENDS),
  bounds: finiteInterval,
  signal: ofType("object"),
  onProgress: ofType("function"),
  onWarning: ofType("function"),
};

const SOLVE_RULES: Record<keyof SolveOptions, Rule> = {
  ...RUN_RULES,
  method: ofType("string"),
  tolerance: between(1e-15, 1e-2),
  slices: whole(1, 10_000),
  verify: oneOf(true, false),
  adaptive: oneOf(true, false),
  maxSeconds: between(0, Number.POSITIVE_INFINITY),
  maxIterations: whole(1, 10_000),
  blockSize: whole(1, 100_000),
  subspace: whole(1, 1_000_000),
  degree: whole(1, 10_000_000),
  startBlock: (value) => (Array.isArray(value) && value.length > 0 ? undefined : "a list of vectors"),
  moments: whole(1, 64),
  basis: oneOf("monomial", "scaled", "chebyshev"),
  damping: oneOf("jackson", "kaiser"),
  degreeRule: ofType("object"),
  nodes: (value) => (whole(2, 256)(value) || Number(value) % 2 ? "an even number from 2 to 256" : undefined),
  nodePlacement: oneOf("midpoint", "axis"),
  aspect: between(1e-4, 1e4),
  refine: oneOf(true, false),
  stallIterations: whole(1, 10_000),
};

const DENSITY_RULES: Record<keyof DensityOfStatesOptions, Rule> = {
  ...RUN_RULES,
  probes: whole(2, 4096),
  degree: whole(2, 10_000_000),
  interval: ofType("object"),
  bins: whole(1, 100_000),
};

function checkOptions(options: object, rules: Record<string, Rule>): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(rules, name)) {
      throw new InputError(`There is no option "${name}".${didYouMean(name, Object.keys(rules))}`);
    }
    const wanted = rules[name](value);
    if (wanted) throw new InputError(`The option ${name} must be ${wanted}, not ${String(value).slice(0, 60)}.`);
  }
}

export function checkCountOptions(options: CountOptions): void {
  checkOptions(options, { ...DENSITY_RULES, exact: oneOf(true, false) });
  const clash = (["productsOnly", "probes", "degree"] as const).find((name) => options[name]);
  if (options.exact && clash) throw new InputError(`An exact count factorises the matrix, so it takes no ${clash}.`);
}

export function checkDensityOptions(options: DensityOfStatesOptions): void {
  checkOptions(options, DENSITY_RULES);
}

export function resolveSvdSettings(options: SvdOptions): Settings {
  const { mass, hertz, laplacian, bounds, startBlock, ...rules } = SOLVE_RULES;
  checkOptions(options, rules);
  return resolveSettings(options);
}

export function resolveSettings(options: SolveOptions): Settings {
  checkOptions(options, SOLVE_RULES);
  checkOptions(options.degreeRule ?? {}, { D: between(1e-3, 1e3), K: between(1e-3, 1e3) });
  const blockSize = options.blockSize ?? options.startBlock?.length;
  if (options.startBlock && blockSize !== options.startBlock.length) {
    throw new InputError(`The start block has ${options.startBlock.length} vectors, but blockSize is ${blockSize}.`);
  }
  if (options.adaptive === false && (options.slices ?? 1) > 1) {
    throw new InputError("A solve with adaptive: false cannot be sliced.");
  }
  return {
    ...options,
    blockSize,
    method: options.method ?? DEFAULTS.method,
    tolerance: options.tolerance ?? DEFAULTS.tolerance,
    verify: options.verify ?? DEFAULTS.verify,
    adaptive: options.adaptive ?? DEFAULTS.adaptive,
    maxSeconds: options.maxSeconds ?? DEFAULTS.maxSeconds,
  };
}
