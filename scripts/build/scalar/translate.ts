/** Translates kernels/scalar, declaration by declaration, to the header that scalar.cc includes. */
import { join } from "node:path";
import ts from "typescript";
import { writeFileAtomic } from "../../../datasets/write/atomic.ts";
import { packageRoot } from "../../../kernels/native/addon.ts";
import { SOURCE_FOLDER } from "../compile.ts";
import { nameOf, Statements } from "./statements.ts";
import { refuse } from "./types.ts";

export const COMPILER_OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.Preserve,
  lib: ["lib.es2015.d.ts"],
  types: [],
  allowImportingTsExtensions: true,
  noEmit: true,
};

/** Bit i says whether the function may change its argument i. */
function method(node: ts.FunctionDeclaration): string {
  const changed = node.parameters.reduce((bits, each, i) => bits | (Number(/^out[A-Z]/.test(nameOf(each))) << i), 0);
  return `METHOD(${nameOf(node)}, ${changed})`;
}

/** The statements of all modules, each after those of the modules that it imports. They must pass the type checker. */
function checkedStatements(program: ts.Program): ts.Statement[] {
  const files = program.getSourceFiles().filter((file) => !file.isDeclarationFile);
  const faults = files.flatMap((file) => [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ]);
  if (faults.length > 0) throw new Error(ts.formatDiagnostics(faults, ts.createCompilerHost(COMPILER_OPTIONS)));
  return files
    .flatMap((file) => [...file.statements])
    .filter(
      (node) => !ts.isImportDeclaration(node) && !ts.isExportDeclaration(node) && !ts.isTypeAliasDeclaration(node),
    );
}

/** The C++ for the module `entry` and all that it imports. */
export function translate(entry: string, host?: ts.CompilerHost): string {
  const program = ts.createProgram([entry], COMPILER_OPTIONS, host);
  const [all, checker] = [checkedStatements(program), program.getTypeChecker()];
  const [classes, functions] = [all.filter(ts.isClassDeclaration), all.filter(ts.isFunctionDeclaration)];
  const constants = all.filter((node) => !ts.isClassDeclaration(node) && !ts.isFunctionDeclaration(node));
  const names = functions.map(nameOf);
  const repeated = functions.find((_, i) => names.indexOf(names[i]) < i);
  if (repeated) refuse(repeated, "another module has this name, and C++ would choose between the two");

  const module = checker.getSymbolAtLocation(program.getSourceFile(entry) as ts.SourceFile) as ts.Symbol;
  const exported = new Set(checker.getExportsOfModule(module).map(({ name }) => name));
  const methods = functions.filter((node) => exported.has(nameOf(node))).map(method);
  const statements = new Statements(checker);
  const lines = [
    "// Translated from kernels/scalar by the build.",
    ...classes.map((node) => `struct ${nameOf(node)};`),
    ...functions.map((node) => `${statements.signature(node)};`),
    ...constants.map((node) => statements.constant(node)),
    ...classes.map((node) => statements.struct(node)),
    ...functions.map((node) => statements.definition(node)),
    `#define SCALAR_METHODS(METHOD) ${methods.join(", ")}`,
  ];
  return `${lines.join("\n")}\n`;
}

export async function translateScalarLoops(): Promise<void> {
  const header = translate(join(packageRoot(), "kernels", "scalar", "index.ts"));
  await writeFileAtomic(join(SOURCE_FOLDER, "scalar.generated.h"), header);
}
