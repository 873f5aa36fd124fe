import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { SCALAR_UNIT, SOURCE_FOLDER } from "../../scripts/build/compile.ts";
import { COMPILER_OPTIONS, translate } from "../../scripts/build/scalar/translate.ts";
import { scratch } from "../cli/run.ts";
import { addon } from "../support/kernels.ts";

const disk = ts.createCompilerHost(COMPILER_OPTIONS);
const libraries = new Map();

/** The text starts on line 2. */
function translated(text: string, other = "export {};") {
  const files = { "/loop.ts": `import "./other.ts"; export type Int = number;\n${text}`, "/other.ts": other };
  return translate("/loop.ts", {
    ...disk,
    fileExists: (name) => name in files || disk.fileExists(name),
    getSourceFile(name, version) {
      if (name in files) return ts.createSourceFile(name, files[name], version);
      if (!libraries.has(name)) libraries.set(name, disk.getSourceFile(name, version));
      return libraries.get(name);
    },
  });
}

const inFunction = (body: string) =>
  `function f(a: number, k: Int, x: Float64Array, n: Int32Array, b: Uint8Array): void { ${body} }`;

test.each([
  ["const c = a || 1;", "gives a boolean"],
  ["const c = k && k;", "gives a boolean"],
  ["let s = 0; s += x[k];", "lose the fraction"],
  ["let s = 0; s = a;", "lose the fraction"],
  ["k /= 2;", "lose the fraction"],
  ["const half: Int = k / 2;", "lose the fraction"],
  ["const c = a as Int;", "lose the fraction"],
  ["n[0] = a;", "lose the fraction"],
  ["n.fill(a);", "lose the fraction"],
  ["x[a] = 1;", "lose the fraction"],
  ["f(a, a, x, n, b);", "lose the fraction"],
  ["const c = new Int32Array(a);", "lose the fraction"],
  ["const c = a << 1;", "lose the fraction"],
  ["const c = a % 2;", "lose the fraction"],
  ["if (a) return;", "NaN is true"],
  ["const c = !a;", "NaN is true"],
  ["const c = k >>> 0;", "from 1 to 31"],
  ["const c = 1 << k;", "from 1 to 31"],
  ["k = b[0] = 300;", "make it a statement"],
  ["a = n[0] += 1;", "make it a statement"],
  ["x.sort();", "know this call"],
  ["x.set(x, 1);", "know this call"],
  ["const c = Math.log(a);", "know this call"],
  ["const c = Math.max(a, a, a);", "know this call"],
  ["x.set(n);", "no Float64Array"],
  ["const c = a ** 2;", "know this syntax"],
  ["const c = NaN;", "know this syntax"],
  ["const c = x === x;", "no double"],
  ["var c = 1;", "let or const"],
  ["let c: Int;", "first value"],
  ["const _0 = 1;", "know this syntax"],
  ["const [c] = n;", "know this syntax"],
  ["for (const c of n) k++;", "know this syntax"],
  ["const c = () => 1;", "know this syntax"],
  ['const c = "text";', "know this syntax"],
])("the translation refuses `%s` by its line", (body, reason) => {
  expect(() => translated(inFunction(body))).toThrow(RegExp(`^/loop.ts:2: .*${reason}`));
});

test.each([
  ["function f(a: number): Int { return a; }", "lose the fraction"],
  ["class R { k!: Int; } function f(k: number): R { return { k }; }", "lose the fraction"],
  ["class R { k!: Int; } function f(): R { return new R(); }", "would be undefined"],
  ["class C { k!: Int; m(): void {} }", "could be undefined"],
  ["class C { static k: Int = 0; m(): void {} }", "know this syntax"],
  ["class B { m(): void {} } class C extends B { m(): void {} }", "may extend"],
  ["function f(a: Int = 1): void {}", "know this syntax"],
  ["let calls = 0;", "constant numbers"],
  ["function twice(a: Int): void {}", "another module"],
])("the translation refuses the declaration `%s`", (text, reason) => {
  const other = "export function twice(a: number): void {}";
  expect(() => translated(text, other)).toThrow(RegExp(`^/loop.ts:2: .*${reason}`));
});

test("the translation refuses what the type checker does", () => {
  expect(() => translated(inFunction("k = k + (k < 1);"))).toThrow(/loop.ts\(2,\d+\): error TS2365/);
});

const HELPERS = `
  const size = 7;
  function bump(n: Int32Array): Int { n[0] += 1; return n[0]; }
  function pair(a: Int, b: Int): Int { return 10 * a + b; }
  class Sized { size: Int = 1; outer(): Int { return size; } }`;

/** Each has `big`, the largest Int, a `zero`, and the array `n` of three zeros. Written as they stand, C++ would differ. */
const SAME = [
  "return big + 1;",
  "return big * big;",
  "return big + big > big ? 1 : 0;",
  "return (big + 5) - (big + 1) > 3 ? 4294967296 : 0x80000000;",
  "return (big * 40503) | 0;",
  "n[0] = big; n[0] += 2; return n[0];",
  "const b = new Uint8Array(1); b[0] = 200; b[0] += 100; return b[0];",
  "return 7 / 2 + 1_000;",
  "return 1 / -zero;",
  "return 1 / (zero * -3);",
  "return 1 / -0;",
  "return (-7 % 3) + (-7 >> 1) + (-7 >>> 1) + (big << 4) + ~big;",
  "return pair(bump(n), bump(n));",
  "return n[0] + bump(n) * 10 + n[0] * 100;",
  "n[0] += bump(n); return n[0];",
  "n[n[0]] = bump(n) + 4; return pair(n[0], n[1]);",
  "let i = 0; n[i++] = i; n[i] = i++ + 5; return pair(n[0], n[1]);",
  "let i = 1; return pair(i++, i++) + (i++ - i);",
  "return new Sized().outer();",
  "const list: Int[] = []; list.push(4); list.push(5); list.length = 1; return list.length + list[0];",
];

/** JavaScript would go on with a value that the C++ cannot hold. */
const STOPPED = [
  "const c = big + 1; return c;",
  "let c = big; c++; return c;",
  "let c = big; c *= 2; return c;",
  "return pair(big + 1, 0);",
  "return (big * big) | 0;",
  "return big % zero;",
  "return Math.floor(big * 2.5) as Int;",
  "return n[big + big + 2];",
];

test.skipIf(!addon)("translated code gives JavaScript's result, or stops", () => {
  const bodies = [...SAME, ...STOPPED];
  const start = "(big: Int, zero: Int): number { const n = new Int32Array(3);";
  const source = HELPERS + bodies.map((body, i) => `function f${i}${start} ${body} }`).join("\n");
  const program = join(scratch(), "main");
  writeFileSync(
    `${program}.cc`,
    `#include <cstdio>
    #include "scalar_runtime.h"
    void refuse(const char* rule) { throw Refusal{rule}; }
    void outOfMemory() { refuse(kOutOfMemory); }
    namespace scalar { ${translated(source)} }
    int main() {
      scalar::arena = new scalar::Arena;
      for (auto f : {${bodies.map((_, i) => `scalar::f${i}`)}}) {
        try { printf("%.17g\\n", f(INT32_MAX, 0)); } catch (Refusal) { puts("stopped"); }
      }
    }`,
  );
  const flags = [...SCALAR_UNIT.filter((flag) => flag.startsWith("-")), "-std=c++17", `-I${SOURCE_FOLDER}`];
  execFileSync("c++", [...flags, `${program}.cc`, "-o", program]);
  const printed = String(execFileSync(program)).replaceAll("inf", "Infinity").trim().split("\n");

  const script = ts.transpile(source, { target: ts.ScriptTarget.ES2022 });
  const inJavaScript = (i: number) => new Function(`${script}; return f${i}(2 ** 31 - 1, 0);`)();
  expect(bodies.map((body, i) => [body, printed[i] === "stopped" ? "stopped" : Number(printed[i])])).toEqual(
    bodies.map((body, i) => [body, i < SAME.length ? inJavaScript(i) : "stopped"]),
  );
});
