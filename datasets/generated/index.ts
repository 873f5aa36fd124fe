import { Random } from "../../kernels/random.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import { InputError } from "../../runtime/errors.ts";
import { didYouMean } from "../../runtime/suggest.ts";
import { dimacsDegree, geometricGraph } from "./geometric-graph.ts";
import { gridMatrix, laplacianSpectrum } from "./grid.ts";

type Settings = Partial<Record<"seed" | "disorder" | "degree", number>>;

interface MatrixFamily {
  readonly example: string;
  readonly dimensions: number;
  readonly parameters: readonly (keyof Settings)[];
  build(sides: readonly number[], parameters: Settings): CsrMatrix;
  spectrum?(sides: readonly number[]): Float64Array;
}

/** Keeps a matrix independent of the start vectors that a solver draws from the same seed. */
const MATRIX_STREAM = 0x6d6174;

const GENERATORS: Readonly<Record<string, MatrixFamily>> = {
  laplacian2d: {
    example: "laplacian2d:60x50",
    dimensions: 2,
    parameters: [],
    build: (sides) => gridMatrix(sides, () => 4),
    spectrum: laplacianSpectrum,
  },
  laplacian3d: {
    example: "laplacian3d:30x20x10",
    dimensions: 3,
    parameters: [],
    build: (sides) => gridMatrix(sides, () => 6),
    spectrum: laplacianSpectrum,
  },
  anderson3d: {
    example: "anderson3d:46,disorder=4,seed=1",
    dimensions: 3,
    parameters: ["disorder", "seed"],
    build(sides, { disorder = 4, seed = 1 }): CsrMatrix {
      const random = new Random(seed, MATRIX_STREAM);
      return gridMatrix(sides, () => disorder * (random.uniform() - 0.5));
    },
  },
  rgg: {
    example: "rgg:4096,degree=8,seed=1",
    dimensions: 1,
    parameters: ["degree", "seed"],
    build: ([size], { degree = dimacsDegree(size), seed = 1 }) =>
      geometricGraph(size, degree, new Random(seed, MATRIX_STREAM)),
  },
};

export const GENERATOR_NAMES: readonly string[] = Object.keys(GENERATORS);

/** Whether the text before the colon names a generator. What follows it may still be wrong. */
export function isGeneratedName(spec: string): boolean {
  return GENERATOR_NAMES.includes(spec.split(":")[0]);
}

/** Builds the matrix named `generator:sides[,parameter=value…]`. The same name always gives the same matrix. */
export function generateMatrix(spec: string): CsrMatrix {
  const { generator, sides, parameters } = parseSpec(spec);
  return generator.build(sides, parameters);
}

/** All eigenvalues, ascending and repeated by multiplicity, where a formula gives them. */
export function closedFormSpectrum(spec: string): Float64Array | undefined {
  if (!isGeneratedName(spec)) return undefined;
  const { generator, sides } = parseSpec(spec);
  return generator.spectrum?.(sides);
}

function parseSpec(spec: string): { generator: MatrixFamily; sides: number[]; parameters: Settings } {
  const [name] = spec.split(":");
  if (!isGeneratedName(name)) {
    const hint = didYouMean(name, GENERATOR_NAMES);
    throw new InputError(`Unknown generator "${name}".${hint} The generators are ${GENERATOR_NAMES.join(", ")}.`);
  }
  const generator = GENERATORS[name];
  const refuse = (cause: string): InputError => new InputError(`${spec}: ${cause} Example: ${generator.example}`);
  const [shape, ...settings] = spec.slice(name.length + 1).split(",");

  const given = shape.split(/[x×]/i).map(Number);
  const sides = given.length === 1 ? new Array<number>(generator.dimensions).fill(given[0]) : given;
  if (sides.length !== generator.dimensions || !sides.every((side) => Number.isInteger(side) && side >= 1)) {
    const several = generator.dimensions > 1 ? `, or ${generator.dimensions} of them joined by x` : "";
    throw refuse(`The size after the colon must be a positive whole number${several}.`);
  }

  const parameters: Settings = {};
  for (const setting of settings) {
    const [word, text = "", ...excess] = setting.split("=").map((part) => part.trim());
    const key = generator.parameters.find((known) => known === word);
    if (!key) throw refuse(`${name} has no parameter "${word}".${didYouMean(word, generator.parameters)}`);
    if (key in parameters) throw refuse(`${key} is given twice.`);
    const value = text === "" || excess.length > 0 ? Number.NaN : Number(text);
    const valid = key === "seed" ? Number.isSafeInteger(value) : Number.isFinite(value);
    if (!valid || value < 0) throw refuse(`${key} must be a ${key === "seed" ? "whole " : ""}number of at least 0.`);
    parameters[key] = value;
  }
  return { generator, sides, parameters };
}
