/**
 * The C++ for an expression of kernels/scalar, with the meaning that it has in JavaScript. What has no such C++ is refused
 * here. What depends on the values, such as an Int that overflows, is checked by the `js::` functions of scalar_runtime.h.
 */
import ts from "typescript";
import { arrayMethod, CONSTANTS, FUNCTIONS, type Signature } from "./library.ts";
import { declarationOf, ELEMENTS, isNumber, isRecord, isWhole, refuse, statedType, type Type } from "./types.ts";

interface Value {
  readonly code: string;
  readonly type: Type;
}

interface Operand extends Value {
  readonly node: ts.Expression;
}

/** Evaluates the code at this point, and returns what then stands for its value. */
type Keep = (code: string) => string;

const COMPARISONS = /^([<>]=?|[=!]==)$/;
const SHIFTS: Readonly<Record<string, string | undefined>> = {
  "<<": "shiftLeft",
  ">>": "shiftRight",
  ">>>": "shiftRightUnsigned",
};

const isAssignment = (node: ts.Node): node is ts.BinaryExpression =>
  ts.isBinaryExpression(node) && /^[^=!<>]*=$|^(<<|>>>?)=$/.test(node.operatorToken.getText());

const isStep = (node: ts.Node): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression =>
  (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
  /^(\+\+|--)$/.test(ts.tokenToString(node.operator) ?? "");

/** Whether a part of the expression may change something. */
function hasEffects(node: ts.Node): boolean {
  const changes = (part: ts.Node): boolean =>
    isAssignment(part) ||
    isStep(part) ||
    (ts.isCallOrNewExpression(part) && !FUNCTIONS[part.expression.getText()]) ||
    hasEffects(part);
  return ts.forEachChild(node, changes) ?? false;
}

export class Expressions {
  private readonly checker: ts.TypeChecker;
  private temporaries = 0;

  constructor(checker: ts.TypeChecker) {
    this.checker = checker;
  }

  as(type: Type, node: ts.Expression): string {
    return this.convert(this.operand(node), type);
  }

  /** For an expression whose value is dropped. */
  effect(node: ts.Expression): string {
    if (isAssignment(node)) return this.assignment(node).code;
    const isList = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken;
    return isList ? `${this.effect(node.left)}, ${this.effect(node.right)}` : this.value(node).code;
  }

  condition(node: ts.Expression): string {
    const { code, type } = this.value(node);
    return type === "double" ? refuse(node, "NaN is true in C++, so compare the number") : `bool(${code})`;
  }

  /** Without a stated type, a variable that starts whole is an Int. */
  variableType(node: ts.VariableDeclaration): Type {
    if (node.type) return statedType(this.checker, node);
    const { type } = this.value(node.initializer ?? refuse(node, "it needs a first value"));
    return type === "Index" ? "Int" : type;
  }

  private operand(node: ts.Expression): Operand {
    return { ...this.value(node), node };
  }

  private convert({ code, type, node }: Operand, wanted: Type): string {
    if (type === wanted) return code;
    if (wanted === "double" && type === "Index") return this.value(node, true).code;
    if (type === "Int" && isNumber(wanted)) return `${wanted}(${code})`;
    if (type === "Index" && wanted === "Int") return `js::toInt(${code})`;
    if (type === "double" && isWhole(wanted))
      refuse(node, "an Int would lose the fraction. Use floor, or give the variable the type number");
    if (type === "null") return wanted.endsWith("*") ? "nullptr" : `${wanted}()`;
    if (type === "IntList" && wanted === "Int32Array") return `Int32Array(${code})`;
    // The C++ compiler refuses any class but a base.
    return type.endsWith("*") && wanted.endsWith("*") ? code : refuse(node, `it is no ${wanted}`);
  }

  /** The low 32 bits, as JavaScript takes them for a bitwise operator or an element of an array. */
  private wrapped(operand: Operand): string {
    return operand.type === "Index" ? `Int(${operand.code})` : this.convert(operand, "Int");
  }

  /** JavaScript evaluates operands from left to right, and C++ in any order. Where it matters, they go into variables. */
  private inOrder(node: ts.Node, build: (keep: Keep) => Value): Value {
    if (!hasEffects(node)) return build((code) => code);
    const steps: string[] = [];
    const { code, type } = build((kept) => {
      const name = `_${this.temporaries++}`;
      steps.push(`const auto ${name} = ${kept};`);
      return name;
    });
    return { code: `({ ${steps.join(" ")} (${code}); })`, type };
  }

  /** With `isReal`, sums and products of Ints are taken in doubles. */
  private value(node: ts.Expression, isReal = false): Value {
    if (ts.isOptionalChain(node)) return refuse(node);
    if (ts.isParenthesizedExpression(node)) return this.value(node.expression, isReal);
    if (ts.isNumericLiteral(node)) return literal(node);
    if (/^(true|false)$/.test(node.getText())) return { code: node.getText(), type: "bool" };
    if (node.kind === ts.SyntaxKind.NullKeyword) return { code: "{}", type: "null" };
    if (node.kind === ts.SyntaxKind.ThisKeyword) return { code: "this", type: `${this.className(node)}*` };
    if (node.getText() === "[]") return { code: "IntList()", type: "IntList" };
    if (CONSTANTS.includes(node.getText())) return { code: node.getText().replace(".", "::"), type: "double" };
    if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
      return this.inOrder(node, (keep) => this.place(node, keep));
    if (ts.isAsExpression(node)) return this.cast(node);
    if (isStep(node)) return this.step(node);
    if (ts.isPrefixUnaryExpression(node)) return this.unary(node, isReal);
    if (isAssignment(node)) return this.chainedAssignment(node);
    if (ts.isBinaryExpression(node)) return this.binary(node, isReal);
    if (ts.isConditionalExpression(node)) return this.choice(node, isReal);
    if (ts.isCallExpression(node)) return this.inOrder(node, (keep) => this.call(node, keep));
    if (ts.isNewExpression(node)) return this.inOrder(node, (keep) => this.construction(node, keep));
    return ts.isObjectLiteralExpression(node) ? this.record(node) : refuse(node);
  }

  private className(node: ts.Expression): string {
    return this.checker.getTypeAtLocation(node).getNonNullableType().symbol.name;
  }

  /** A variable, a field or an element. `wraps` tells whether it keeps only the low bits of what is stored. */
  private place(node: ts.Expression, keep: Keep): Value & { readonly wraps?: boolean } {
    if (ts.isIdentifier(node)) return this.variable(node);
    if (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)) return refuse(node);
    const owner = this.value(node.expression);
    const [object, element] = [keep(owner.code), ELEMENTS[owner.type]];
    if (ts.isElementAccessExpression(node)) {
      const index = this.operand(node.argumentExpression);
      const code = `${object}[${keep(index.type === "Int" ? index.code : this.convert(index, "Index"))}]`;
      return { code, type: element ?? refuse(node), wraps: element === "Int" && owner.type !== "IntList" };
    }
    if (element && node.name.text === "length") return { code: `${object}.length()`, type: "Int" };
    const field = declarationOf(this.checker, node.name);
    if (!ts.isPropertyDeclaration(field)) return refuse(node);
    return { code: `${object}->${node.name.text}`, type: statedType(this.checker, field) };
  }

  private variable(node: ts.Identifier): Value {
    const declaration = declarationOf(this.checker, node);
    if (ts.isParameter(declaration)) return { code: node.text, type: statedType(this.checker, declaration) };
    if (!ts.isVariableDeclaration(declaration) || declaration.getSourceFile().isDeclarationFile) return refuse(node);
    // Inside a method, C++ would take a member of the same name.
    const scope = ts.isSourceFile(declaration.parent.parent.parent) ? "scalar::" : "";
    return { code: scope + declaration.name.getText(), type: this.variableType(declaration) };
  }

  private cast(node: ts.AsExpression): Value {
    const [type, inner] = [statedType(this.checker, node), node.expression];
    if (type === "Int" && ts.isCallExpression(inner) && inner.expression.getText() === "Math.floor")
      return { code: `js::toInt(${this.value(inner).code})`, type };
    return { code: this.as(type, inner), type };
  }

  private step(node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression): Value {
    const by = node.operator === ts.SyntaxKind.PlusPlusToken ? 1 : -1;
    return this.inOrder(node, (keep) => {
      const { code, type } = this.place(node.operand, keep);
      return { code: `js::${ts.isPrefixUnaryExpression(node) ? "prefix" : "postfix"}<${by}>(${code})`, type };
    });
  }

  private unary(node: ts.PrefixUnaryExpression, isReal: boolean): Value {
    if (node.operator === ts.SyntaxKind.ExclamationToken)
      return { code: `(!${this.condition(node.operand)})`, type: "bool" };
    const operand = this.operand(node.operand);
    if (node.operator === ts.SyntaxKind.TildeToken) return { code: `(~${this.wrapped(operand)})`, type: "Int" };
    if (node.operator !== ts.SyntaxKind.MinusToken) return refuse(node);
    if (ts.isNumericLiteral(node.operand) && operand.code !== "0") return { ...operand, code: `(-${operand.code})` };
    const type = isWhole(operand.type) && !isReal && operand.code !== "0" ? "Index" : "double";
    return { code: `(-${this.convert(operand, type)})`, type };
  }

  private binary(node: ts.BinaryExpression, isReal: boolean): Value {
    const [left, operator, right] = [this.operand(node.left), node.operatorToken.getText(), this.operand(node.right)];
    if (operator !== "&&" && operator !== "||")
      return this.inOrder(node, (keep) => this.arithmetic(left, operator, right, keep, isReal));
    if (left.type !== "bool" || right.type !== "bool")
      refuse(node, `in C++, ${operator} gives a boolean and no operand`);
    return { code: `(${left.code} ${operator} ${right.code})`, type: "bool" };
  }

  private arithmetic(left: Operand, operator: string, right: Operand, keep: Keep, isReal = false): Value {
    const both = (type: Type): string[] => [left, right].map((operand) => keep(this.convert(operand, type)));
    const areWhole = isWhole(left.type) && isWhole(right.type);
    if (COMPARISONS.test(operator)) {
      const same = left.type === right.type && /^(Int|bool)$/.test(left.type) && left.type;
      return {
        code: `(${both(same || (areWhole ? "Index" : "double")).join(` ${operator.slice(0, 2)} `)})`,
        type: "bool",
      };
    }
    if (/^[-+*/]$/.test(operator)) {
      const type = areWhole && !isReal && operator !== "/" ? "Index" : "double";
      if (type === "Index" && operator === "*") return { code: `js::multiply(${both("Int").join(", ")})`, type };
      return { code: `(${both(type).join(` ${operator} `)})`, type };
    }
    if (operator === "%") return { code: `js::remainder(${both("Int").join(", ")})`, type: "Int" };
    if (!SHIFTS[operator] && !/^[&|^]$/.test(operator)) refuse(right.node.parent);
    const [first, second] = [left, right].map((operand) => keep(this.wrapped(operand)));
    if (!SHIFTS[operator]) return { code: `(${first} ${operator} ${second})`, type: "Int" };
    const bits = Number(right.node.getText());
    if (!(bits >= 1 && bits <= 31)) refuse(right.node.parent, "a shift must be by a literal from 1 to 31");
    return { code: `js::${SHIFTS[operator]}(${first}, ${second})`, type: "Int" };
  }

  private assignment(node: ts.BinaryExpression): Value {
    const [operator, right] = [node.operatorToken.getText().slice(0, -1), this.operand(node.right)];
    return this.inOrder(node, (keep) => {
      const target = this.place(node.left, keep);
      const result = operator
        ? { ...this.arithmetic({ ...target, node: node.left }, operator, right, keep), node }
        : right;
      const stored = keep(target.wraps ? this.wrapped(result) : this.convert(result, target.type));
      const shortened = target.code.replace(/\.length\(\)$/, () => `.shorten(${stored})`);
      return { code: shortened === target.code ? `(${target.code} = ${stored})` : shortened, type: target.type };
    });
  }

  /** Its value is the right side's in JavaScript, and what was stored in C++. */
  private chainedAssignment(node: ts.BinaryExpression): Value {
    const assigned = this.assignment(node);
    const isByte = ts.isElementAccessExpression(node.left) && this.value(node.left.expression).type === "Uint8Array";
    const isExact = node.operatorToken.getText() === "=" && this.value(node.right).type === assigned.type && !isByte;
    return isExact ? assigned : refuse(node, "its value may not be what it stores, so make it a statement");
  }

  private choice(node: ts.ConditionalExpression, isReal: boolean): Value {
    const arms = [node.whenTrue, node.whenFalse].map((arm) => this.operand(arm));
    const types = arms.map((arm) => arm.type);
    const type = isReal ? "double" : (["double", "Index"].find((wider) => types.includes(wider)) ?? types[0]);
    const [whenTrue, whenFalse] = arms.map((arm) => this.convert(arm, type));
    return { code: `(${this.condition(node.condition)} ? ${whenTrue} : ${whenFalse})`, type };
  }

  private call(node: ts.CallExpression, keep: Keep): Value {
    const callee = node.expression;
    const calling = (name: string, signature: Signature | undefined): Value => {
      if (signature?.length !== node.arguments.length + 1)
        return refuse(node, "the translation does not know this call");
      return { code: `${name}(${this.argumentsOf(node, signature, keep)})`, type: signature[signature.length - 1] };
    };
    if (/^Math\./.test(callee.getText()))
      return calling(callee.getText().replace(".", "::"), FUNCTIONS[callee.getText()]);
    if (!ts.isPropertyAccessExpression(callee)) {
      const declaration = declarationOf(this.checker, callee);
      return calling(`scalar::${ts.getNameOfDeclaration(declaration)?.getText()}`, this.signatureOf(node));
    }
    const [{ code, type }, name] = [this.value(callee.expression), callee.name.text];
    if (ELEMENTS[type]) return calling(`${keep(code)}.${name}`, arrayMethod(type, name, node.arguments.length));
    return calling(`${keep(code)}->${name}`, this.signatureOf(node));
  }

  /** Undefined for a function of JavaScript's library. */
  private signatureOf(node: ts.CallExpression | ts.NewExpression): Signature | undefined {
    const declaration = this.checker.getResolvedSignature(node)?.getDeclaration();
    if (!declaration || declaration.getSourceFile().isDeclarationFile) return undefined;
    const stated = [...declaration.parameters, ...(ts.isCallExpression(node) ? [declaration] : [])];
    return stated.map((each) => statedType(this.checker, each));
  }

  private argumentsOf(node: ts.CallExpression | ts.NewExpression, types: readonly Type[], keep: Keep): string {
    return (node.arguments ?? []).map((given, i) => keep(this.as(types[i] ?? refuse(node), given))).join(", ");
  }

  private construction(node: ts.NewExpression, keep: Keep): Value {
    const name = this.className(node);
    if (ELEMENTS[name] && node.arguments?.length === 1)
      return { code: `${name}(${this.argumentsOf(node, ["Index"], keep)})`, type: name };
    const declaration = declarationOf(this.checker, node.expression);
    if (!ts.isClassDeclaration(declaration)) return refuse(node);
    if (isRecord(declaration)) refuse(node, "its fields would be undefined, so write an object literal");
    const code = `scalar::make<${name}>(${this.argumentsOf(node, this.signatureOf(node) ?? [], keep)})`;
    return { code, type: `${name}*` };
  }

  private record(node: ts.ObjectLiteralExpression): Value {
    const type = this.checker.getContextualType(node)?.getNonNullableType();
    const declaration = type?.symbol?.valueDeclaration;
    if (!type || !declaration || !ts.isClassDeclaration(declaration) || !isRecord(declaration))
      return refuse(node, "an object literal must have the type of a class with fields alone");
    const made = `_${this.temporaries++}`;
    const settings = node.properties.map((property) => {
      if (!ts.isShorthandPropertyAssignment(property) && !ts.isPropertyAssignment(property)) return refuse(property);
      const name = property.name.getText();
      const field = type.getProperty(name)?.valueDeclaration ?? refuse(property);
      const given = ts.isPropertyAssignment(property) ? property.initializer : property.name;
      return `${made}->${name} = ${this.as(statedType(this.checker, field), given)};`;
    });
    const code = `({ const auto ${made} = scalar::make<${type.symbol.name}>(); ${settings.join(" ")} ${made}; })`;
    return { code, type: `${type.symbol.name}*` };
  }
}

/** It is an Int if it is written as a whole number and fits. */
function literal(node: ts.NumericLiteral): Value {
  const number = Number(node.text);
  if (!Number.isFinite(number)) refuse(node);
  const isInt = /^(0[xob].*|[\d_]+)$/i.test(node.getText()) && number < 2 ** 31;
  return isInt ? { code: String(number), type: "Int" } : { code: number.toExponential(), type: "double" };
}
