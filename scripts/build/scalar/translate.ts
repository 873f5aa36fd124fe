/** Translates kernels/scalar, declaration by declaration, to the header that scalar.cc includes. */
import { dirname, join } from "node:path";
import ts from "typescript";
import { writeFileAtomic } from "../../../datasets/write/atomic.ts";
import { packageRoot } from "../../../kernels/native/addon.ts";
import * as exported from "../../../kernels/scalar/index.ts";
import { SOURCE_FOLDER } from "../compile.ts";
import { expression, refuse, statement, typeOf, variables } from "./syntax.ts";

/** The statements of a module, after those of the modules that it names. */
function statementsFrom(path: string, seen = new Set<string>()): ts.Statement[] {
  if (seen.has(path)) return [];
  seen.add(path);
  const { statements } = ts.createSourceFile(path, ts.sys.readFile(path) ?? "", ts.ScriptTarget.Latest, true);
  return statements.flatMap((node) => {
    if (ts.isTypeAliasDeclaration(node)) return [];
    if (!ts.isImportDeclaration(node) && !ts.isExportDeclaration(node)) return [node];
    return statementsFrom(join(dirname(path), (node.moduleSpecifier as ts.StringLiteral).text), seen);
  });
}

function parameters({ parameters: list }: ts.SignatureDeclaration): string {
  return `(${list.map((each) => `${typeOf(each.type ?? refuse(each))} ${each.name.getText()}`).join(", ")})`;
}

function signature(node: ts.FunctionDeclaration | ts.MethodDeclaration): string {
  return `${typeOf(node.type ?? refuse(node))} ${node.name?.getText()}${parameters(node)}`;
}

function member(node: ts.ClassElement, owner: string): string {
  if (ts.isMethodDeclaration(node) && node.body) return `${signature(node)} ${statement(node.body)}`;
  if (ts.isConstructorDeclaration(node) && node.body) return `${owner}${parameters(node)} ${statement(node.body)}`;
  if (!ts.isPropertyDeclaration(node) || !node.type) return refuse(node);
  return `${typeOf(node.type)} ${node.name.getText()} = ${node.initializer ? expression(node.initializer) : "{}"};`;
}

/** A record also lists its fields, so that it can pass to and from JavaScript. */
function struct({ name, members, heritageClauses }: ts.ClassDeclaration): string {
  const isRecord = members.every(ts.isPropertyDeclaration);
  const base = heritageClauses?.[0].types[0].getText() ?? (isRecord ? "Record" : "Object");
  const visits = members.map((field) => `visit("${field.name?.getText()}", ${field.name?.getText()});`);
  const listing = `template <class Visit> void forFields(Visit visit) { ${base}::forFields(visit); ${visits.join(" ")} }`;
  const lines = members.map((each) => member(each, `${name?.text}`)).concat(isRecord ? [listing] : []);
  return `struct ${name?.text} : ${base} {\n${lines.join("\n")}\n};`;
}

/** Bit i says whether the function may change its argument i. */
function method({ name, parameters: list }: ts.FunctionDeclaration): string {
  const changed = list.reduce((bits, each, i) => bits | (Number(/^out[A-Z]/.test(each.name.getText())) << i), 0);
  return `METHOD(${name?.text}, ${changed})`;
}

export async function translateScalarLoops(): Promise<void> {
  const all = statementsFrom(join(packageRoot(), "kernels", "scalar", "index.ts"));
  const [classes, functions] = [all.filter(ts.isClassDeclaration), all.filter(ts.isFunctionDeclaration)];
  const constants = all.filter((node) => !ts.isClassDeclaration(node) && !ts.isFunctionDeclaration(node));
  const methods = functions.filter(({ name }) => name && name.text in exported).map(method);
  const lines = [
    "// Translated from kernels/scalar by the build.",
    ...classes.map(({ name }) => `struct ${name?.text};`),
    ...constants.map((node) => (ts.isVariableStatement(node) ? variables(node.declarationList) : refuse(node))),
    ...functions.map((node) => `${signature(node)};`),
    ...classes.map(struct),
    ...functions.map((node) => `${signature(node)} ${statement(node.body ?? refuse(node))}`),
    `#define SCALAR_METHODS(METHOD) ${methods.join(", ")}`,
  ];
  await writeFileAtomic(join(SOURCE_FOLDER, "scalar.generated.h"), `${lines.join("\n")}\n`);
}
