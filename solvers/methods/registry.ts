import { InputError } from "../../matrix/errors.ts";
import { didYouMean } from "../../matrix/suggest.ts";
import type { Settings } from "../problem/options.ts";
import { cj } from "./cj/index.ts";
import { contour } from "./contour/index.ts";
import type { Eigensolver } from "./eigensolver.ts";
import { lanczos } from "./lanczos/index.ts";

/** The library, the command line and the harness offer these, and "auto" weighs them. The most robust comes first. */
const SOLVERS: readonly Eigensolver[] = [lanczos, cj, contour];

export function methodNames(): string[] {
  return ["auto", ...SOLVERS.map(({ name }) => name)];
}

/** The solver named, or for "auto" all that have the options given. */
export function candidateSolvers(settings: Settings): Eigensolver[] {
  const { method } = settings;
  if (!methodNames().includes(method)) {
    const advice = didYouMean(method, methodNames()) || ` The methods are ${methodNames().join(", ")}.`;
    throw new InputError(`There is no method "${method}".${advice}`);
  }
  const special = new Set(SOLVERS.flatMap(({ options }) => options));
  const given = [...special].filter((option) => settings[option] !== undefined);
  const named = SOLVERS.filter(({ name }) => method === "auto" || name === method);
  const able = named.filter(({ options }) => given.every((option) => options.includes(option)));
  if (able.length > 0) return able;
  if (method === "auto") throw new InputError(`No method has all of the options ${given.join(", ")}.`);
  throw new InputError(
    `The method ${method} has no option ${given.find((option) => !named[0].options.includes(option))}.`,
  );
}
