/** The C++ for the statements and declarations of kernels/scalar. */
import ts from "typescript";
import { Expressions } from "./expressions.ts";
import { isNumber, isRecord, refuse, statedType } from "./types.ts";

/** Any other, such as `static` or `async`, changes what a declaration means. */
const MODIFIERS = /^(export|private|readonly)$/;

type Callable = ts.FunctionDeclaration | ts.MethodDeclaration;

export class Statements {
  private readonly checker: ts.TypeChecker;
  private readonly expressions: Expressions;

  constructor(checker: ts.TypeChecker) {
    this.checker = checker;
    this.expressions = new Expressions(checker);
  }

  /** Threads share a module's variables, and an array's memory lasts for one call. */
  constant(node: ts.Statement): string {
    if (!ts.isVariableStatement(node)) return refuse(node);
    const list = node.declarationList;
    const areNumbers = list.declarations.every((each) => isNumber(this.expressions.variableType(each)));
    if (!(list.flags & ts.NodeFlags.Const) || !areNumbers) refuse(node, "a module may hold only constant numbers");
    return this.variables(list);
  }

  signature(node: Callable): string {
    if (node.asteriskToken || node.typeParameters) refuse(node);
    return `${statedType(this.checker, node)} ${nameOf(node)}${this.parameters(node)}`;
  }

  definition(node: Callable): string {
    return `${this.signature(node)} ${this.statement(node.body ?? refuse(node))}`;
  }

  /** A record also lists its fields, so that it can pass to and from JavaScript. */
  struct(node: ts.ClassDeclaration): string {
    const [name, [clause] = []] = [nameOf(node), node.heritageClauses];
    if (clause && (!isRecord(node) || clause.token !== ts.SyntaxKind.ExtendsKeyword))
      refuse(node, "only a class with fields alone may extend another");
    const base = clause?.types[0].getText() ?? (isRecord(node) ? "Record" : "Object");
    const lines = node.members.map((member) => this.member(member, node));
    if (isRecord(node)) {
      const visits = node.members.map((field) => `visit("${nameOf(field)}", this->${nameOf(field)});`);
      lines.push(
        `template <class Visit> void forFields(Visit visit) { ${base}::forFields(visit); ${visits.join(" ")} }`,
      );
    }
    return `struct ${name} : ${base} {\n${lines.join("\n")}\n};`;
  }

  private member(node: ts.ClassElement, owner: ts.ClassDeclaration): string {
    if (ts.isMethodDeclaration(node)) return this.definition(node);
    if (ts.isConstructorDeclaration(node) && node.body)
      return `${nameOf(owner)}${this.parameters(node)} ${this.statement(node.body)}`;
    if (!ts.isPropertyDeclaration(node)) return refuse(node);
    if (node.questionToken || (node.exclamationToken && !isRecord(owner))) refuse(node, "it could be undefined");
    const type = statedType(this.checker, node);
    return `${type} ${nameOf(node)} = ${node.initializer ? this.expressions.as(type, node.initializer) : "{}"};`;
  }

  private parameters(node: ts.SignatureDeclaration): string {
    const list = node.parameters.map((each) => {
      if (each.initializer || each.questionToken || each.dotDotDotToken || each.modifiers) refuse(each);
      return `${statedType(this.checker, each)} ${nameOf(each)}`;
    });
    return `(${list.join(", ")})`;
  }

  private variables(list: ts.VariableDeclarationList): string {
    if (!(list.flags & (ts.NodeFlags.Const | ts.NodeFlags.Let))) refuse(list, "use let or const");
    const declared = list.declarations.map((each) => {
      const [name, type] = [nameOf(each), this.expressions.variableType(each)];
      const value = this.expressions.as(type, each.initializer ?? refuse(each, "it needs a first value"));
      return `${type}${list.flags & ts.NodeFlags.Const ? " const" : ""} ${name} = ${value};`;
    });
    return declared.join(" ");
  }

  private statement(node: ts.Statement): string {
    const { expressions } = this;
    if (ts.isBlock(node)) return `{\n${node.statements.map((each) => this.statement(each)).join("\n")}\n}`;
    if (ts.isVariableStatement(node)) return this.variables(node.declarationList);
    if (ts.isExpressionStatement(node)) return `${expressions.effect(node.expression)};`;
    if (ts.isEmptyStatement(node)) return ";";
    if (ts.isBreakOrContinueStatement(node) && !node.label)
      return `${ts.isBreakStatement(node) ? "break" : "continue"};`;
    if (ts.isReturnStatement(node)) {
      const owner = ts.findAncestor(node, ts.isFunctionLike) as ts.SignatureDeclaration;
      return `return ${node.expression ? expressions.as(statedType(this.checker, owner), node.expression) : ""};`;
    }
    if (ts.isIfStatement(node)) {
      const otherwise = node.elseStatement ? ` else ${this.statement(node.elseStatement)}` : "";
      return `if (${expressions.condition(node.expression)}) { ${this.statement(node.thenStatement)} }${otherwise}`;
    }
    if (ts.isWhileStatement(node))
      return `while (${expressions.condition(node.expression)}) ${this.statement(node.statement)}`;
    if (ts.isDoStatement(node))
      return `do ${this.statement(node.statement)} while (${expressions.condition(node.expression)});`;
    return ts.isForStatement(node) ? this.loop(node) : refuse(node);
  }

  private loop({ initializer, condition, incrementor, statement }: ts.ForStatement): string {
    const effect = (part?: ts.Expression): string => (part ? this.expressions.effect(part) : "");
    const start =
      initializer && ts.isVariableDeclarationList(initializer) ? this.variables(initializer) : effect(initializer);
    const test = condition ? this.expressions.condition(condition) : "";
    return `{ ${start}; for (; ${test}; ${effect(incrementor)}) ${this.statement(statement)} }`;
  }
}

/** Names that begin with _ are the translation's own. */
export function nameOf(node: ts.NamedDeclaration): string {
  const modifiers = ts.canHaveModifiers(node) ? (ts.getModifiers(node) ?? []) : [];
  const name = node.name?.getText() ?? "";
  return /^[a-z]\w*$/i.test(name) && modifiers.every((each) => MODIFIERS.test(each.getText())) ? name : refuse(node);
}
