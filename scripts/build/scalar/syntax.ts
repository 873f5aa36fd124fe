/** The C++ for a type, an expression or a statement of kernels/scalar. What they may use is defined in scalar_runtime.h. */
import ts from "typescript";

const TYPES: Record<string, string> = { number: "double", boolean: "bool", void: "void", "Int[]": "IntList" };
const OPERATORS: Record<string, string> = { "===": "==", "!==": "!=" };
/** C++ has no operator that does what these do in JavaScript. */
const FUNCTIONS: Record<string, string> = { "/": "divide", "<<": "shiftLeft", ">>>": "shiftRightUnsigned" };
const isValueType = (name: string): boolean => name === "Int" || name.endsWith("Array");

export function refuse(node: ts.Node): never {
  const file = node.getSourceFile();
  const line = file.getLineAndCharacterOfPosition(node.getStart()).line + 1;
  throw new Error(`${file.fileName}:${line}: this ${ts.SyntaxKind[node.kind]} cannot be translated to C++.`);
}

/** An object is a pointer. An array is a view that may be null. */
export function typeOf(node: ts.TypeNode): string {
  const name = node.getText().replace(/ \| null$/, "");
  if (!TYPES[name] && !/^\w+$/.test(name)) refuse(node);
  return TYPES[name] ?? (isValueType(name) ? name : `${name}*`);
}

export function expression(node: ts.Expression): string {
  const list = (given: readonly ts.Expression[] = []): string => given.map(expression).join(", ");
  if (ts.isIdentifier(node) || ts.isNumericLiteral(node) || /^(this|true|false)$/.test(node.getText()))
    return node.getText();
  if (node.kind === ts.SyntaxKind.NullKeyword || node.getText() === "[]") return "{}";
  if (ts.isParenthesizedExpression(node)) return `(${expression(node.expression)})`;
  if (ts.isAsExpression(node)) return `${typeOf(node.type)}(${expression(node.expression)})`;
  if (ts.isPrefixUnaryExpression(node)) return `(${ts.tokenToString(node.operator)}${expression(node.operand)})`;
  if (ts.isPostfixUnaryExpression(node)) return `${expression(node.operand)}${ts.tokenToString(node.operator)}`;
  if (ts.isBinaryExpression(node)) return binary(node);
  if (ts.isConditionalExpression(node))
    return `(${expression(node.condition)} ? ${expression(node.whenTrue)} : ${expression(node.whenFalse)})`;
  if (ts.isElementAccessExpression(node))
    return `${expression(node.expression)}[${expression(node.argumentExpression)}]`;
  if (ts.isPropertyAccessExpression(node)) {
    const [owner, name] = [expression(node.expression), node.name.text];
    return /^(Math|Number)$/.test(owner) ? `${owner}::${name}` : `${owner}->${name === "length" ? "length()" : name}`;
  }
  if (ts.isCallExpression(node)) return `${expression(node.expression)}(${list(node.arguments)})`;
  if (ts.isNewExpression(node)) {
    const name = node.expression.getText();
    return `${isValueType(name) ? name : `make<${name}>`}(${list(node.arguments)})`;
  }
  return ts.isObjectLiteralExpression(node) ? record(node) : refuse(node);
}

function binary({ left, operatorToken, right }: ts.BinaryExpression): string {
  const [first, operator, second] = [expression(left), operatorToken.getText(), expression(right)];
  if (operator === "=" && first.endsWith("->length()")) return first.replace(/length\(\)$/, `shorten(${second})`);
  if (FUNCTIONS[operator]) return `${FUNCTIONS[operator]}(${first}, ${second})`;
  return `(${first} ${OPERATORS[operator] ?? operator} ${second})`;
}

/** Its class is that of the variable that it starts, or of the function that returns it. */
function record(node: ts.ObjectLiteralExpression): string {
  const owner = ts.isVariableDeclaration(node.parent) ? node.parent : ts.findAncestor(node, ts.isFunctionLike);
  const settings = node.properties.map((property) => {
    if (ts.isShorthandPropertyAssignment(property)) return `made->${property.name.text} = ${property.name.text};`;
    if (!ts.isPropertyAssignment(property)) return refuse(property);
    return `made->${property.name.getText()} = ${expression(property.initializer)};`;
  });
  return `[&] { auto made = make<${(owner?.type ?? refuse(node)).getText()}>(); ${settings.join(" ")} return made; }()`;
}

/** Without a type, a number that starts whole is an Int. */
export function variables({ declarations, flags }: ts.VariableDeclarationList): string {
  const declared = declarations.map((each) => {
    if (!ts.isIdentifier(each.name) || !each.initializer) return refuse(each);
    const type = `${each.type ? typeOf(each.type) : "auto"}${flags & ts.NodeFlags.Const ? " const" : ""}`;
    return `${type} ${each.name.text} = ${expression(each.initializer)};`;
  });
  return declared.join(" ");
}

export function statement(node: ts.Statement): string {
  const optional = (part?: ts.Expression): string => (part ? expression(part) : "");
  if (ts.isBlock(node)) return `{\n${node.statements.map(statement).join("\n")}\n}`;
  if (ts.isVariableStatement(node)) return variables(node.declarationList);
  if (ts.isExpressionStatement(node)) return `${expression(node.expression)};`;
  if (ts.isReturnStatement(node)) return `return ${optional(node.expression)};`;
  if (ts.isBreakOrContinueStatement(node) && !node.label) return node.getText();
  if (ts.isIfStatement(node)) {
    const otherwise = node.elseStatement ? ` else ${statement(node.elseStatement)}` : "";
    return `if (${expression(node.expression)}) { ${statement(node.thenStatement)} }${otherwise}`;
  }
  if (ts.isWhileStatement(node)) return `while (${expression(node.expression)}) ${statement(node.statement)}`;
  if (ts.isDoStatement(node)) return `do ${statement(node.statement)} while (${expression(node.expression)});`;
  if (!ts.isForStatement(node)) return refuse(node);
  const { initializer, condition, incrementor } = node;
  const start =
    initializer && ts.isVariableDeclarationList(initializer) ? variables(initializer) : optional(initializer);
  return `{ ${start}; for (; ${optional(condition)}; ${optional(incrementor)}) ${statement(node.statement)} }`;
}
