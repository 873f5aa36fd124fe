import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, it } from "vitest";
import * as library from "../index.ts";

// Whatever is listed here must keep working in every later release.

it("exports these values", () => {
  expect(Object.keys(library).sort()).toEqual([
    "InputError",
    "countEigenvalues",
    "densityOfStates",
    "generateMatrix",
    "loadGeneralMatrix",
    "loadMatrix",
    "readGeneralMatrix",
    "readMatrix",
    "solve",
    "svd",
  ]);
});

it("exports these types", () => {
  const source = ["index", "browser"]
    .map((name) => ts.sys.readFile(fileURLToPath(new URL(`../${name}.ts`, import.meta.url))))
    .join("");
  const types = ts
    .createSourceFile("index.ts", source, ts.ScriptTarget.Latest)
    .statements.flatMap(({ isTypeOnly, exportClause }) =>
      (exportClause?.elements ?? []).filter((each) => isTypeOnly || each.isTypeOnly),
    );
  expect(types.map(({ name }) => name.text).sort()).toEqual([
    "CountEstimate",
    "CountOptions",
    "CsrMatrix",
    "DensityOfStates",
    "DensityOfStatesOptions",
    "DensityOptions",
    "GeneralInput",
    "Interval",
    "LinearOperator",
    "LoadOptions",
    "LoadedMatrix",
    "MatrixInput",
    "Progress",
    "Selection",
    "SolveOptions",
    "SolveResult",
    "SvdOptions",
    "SvdResult",
  ]);
});
