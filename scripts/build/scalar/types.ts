/** The types of the translation, by their names in C++. */
import ts from "typescript";

/**
 * "Int" has 32 bits. "Index" has 64, and is the type of a sum or product of Ints until it is stored. "double" is any other
 * number. An array is a view that may be null, and an object is a pointer, such as "Graph*".
 */
export type Type = string;

const BUILT_IN: Readonly<Record<string, Type>> = {
  Int: "Int",
  number: "double",
  boolean: "bool",
  void: "void",
  "Int[]": "IntList",
  Int32Array: "Int32Array",
  Uint8Array: "Uint8Array",
  Float64Array: "Float64Array",
};

export const ELEMENTS: Readonly<Record<Type, Type | undefined>> = {
  IntList: "Int",
  Int32Array: "Int",
  Uint8Array: "Int",
  Float64Array: "double",
};

export const isWhole = (type: Type): boolean => type === "Int" || type === "Index";
export const isNumber = (type: Type): boolean => isWhole(type) || type === "double";

export function refuse(node: ts.Node, reason = "the translation does not know this syntax"): never {
  const file = node.getSourceFile();
  const line = file.getLineAndCharacterOfPosition(node.getStart()).line + 1;
  throw new Error(
    `${file.fileName}:${line}: \`${node.getText().split("\n")[0]}\` cannot be translated to C++: ${reason}.`,
  );
}

/** Where a name is declared, behind any import. */
export function declarationOf(checker: ts.TypeChecker, name: ts.Node): ts.Declaration {
  const symbol = ts.isShorthandPropertyAssignment(name.parent)
    ? checker.getShorthandAssignmentValueSymbol(name.parent)
    : checker.getSymbolAtLocation(name);
  const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return target?.valueDeclaration ?? refuse(name, "it is not declared in the translated files");
}

/** The type that a declaration states. The checker takes Int for number, so that one goes by its name. */
export function statedType(checker: ts.TypeChecker, owner: ts.Node & { readonly type?: ts.TypeNode }): Type {
  const node = owner.type ?? refuse(owner, "it needs a type");
  const [, name, orNull] = /^(.*?)( \| null)?$/s.exec(node.getText()) ?? [];
  if (Object.hasOwn(BUILT_IN, name) && (!orNull || name.endsWith("Array"))) return BUILT_IN[name];
  const type = checker.getTypeFromTypeNode(node).getNonNullableType();
  return type.isClass() ? `${type.symbol.name}*` : refuse(node, "the translation does not know this type");
}

/** A class with fields alone. It is made by an object literal, and can pass to and from JavaScript. */
export function isRecord({ members }: ts.ClassDeclaration): boolean {
  return members.every(ts.isPropertyDeclaration);
}
