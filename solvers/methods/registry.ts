import { InputError } from "../../matrix/errors.ts";
import { didYouMean } from "../../matrix/suggest.ts";
import type { Settings } from "../problem/options.ts";
import { cj } from "./cj/index.ts";
import { contour } from "./contour/index.ts";
import type { DirectMethod, FilterMethod } from "./eigensolver.ts";
import { lanczos } from "./lanczos/index.ts";
import { shiftInvert } from "./shift-invert/index.ts";

export interface Methods {
  /** The most robust comes first. */
  readonly filters: readonly FilterMethod[];
  /** They factorise K − σM. */
  readonly factorising: readonly DirectMethod[];
}

/** The library, the command line and the harness offer these, and "auto" weighs them. */
const METHODS: Methods = { filters: [lanczos, cj, contour], factorising: [shiftInvert] };

const ALL = [...METHODS.filters, ...METHODS.factorising];

export function methodNames(): string[] {
  return ["auto", ...ALL.map(({ name }) => name)];
}

/** The method named, or for "auto" all that have the options given. */
export function candidateMethods(settings: Settings): Methods {
  const { method, productsOnly, adaptive } = settings;
  if (!methodNames().includes(method)) {
    const advice = didYouMean(method, methodNames()) || ` The methods are ${methodNames().join(", ")}.`;
    throw new InputError(`There is no method "${method}".${advice}`);
  }
  if (productsOnly && METHODS.factorising.some(({ name }) => name === method)) {
    throw new InputError(`The method ${method} factorises the matrix, which productsOnly (--products-only) forbids.`);
  }
  const special = new Set(ALL.flatMap(({ options }) => options));
  const given = [...special].filter((option) => settings[option] !== undefined);
  const isAble = ({ name, options }: FilterMethod | DirectMethod): boolean =>
    (method === "auto" || name === method) && given.every((option) => options.includes(option));
  const mayFactorise = !productsOnly && (adaptive || method !== "auto");
  const able = {
    filters: METHODS.filters.filter(isAble),
    factorising: mayFactorise ? METHODS.factorising.filter(isAble) : [],
  };
  if (able.filters.length + able.factorising.length > 0) return able;
  const named = ALL.find(({ name }) => name === method);
  if (!named) throw new InputError(`No method has all of the options ${given.join(", ")}.`);
  throw new InputError(
    `The method ${method} has no option ${given.find((option) => !named.options.includes(option))}.`,
  );
}
