/** Compiles kernels/scalar with AssemblyScript, to the text of kernels/precompiled/binary.ts. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Function as Compiled, Program, PropertyPrototype, Type } from "assemblyscript";
import asc from "assemblyscript/asc";
import { packageRoot } from "../../kernels/native/addon.ts";
import type { Kind, Signature } from "../../kernels/precompiled/heap.ts";
import * as source from "../../kernels/scalar/index.ts";

/** Nothing is freed until all is. */
const ENTRY = `
export * from "./index";
export function take(bytes: usize): usize { return __new(bytes, 0); }
export function reset(skipped: usize): void { heap.reset(); heap.alloc(skipped); }
`;
const FLAGS = [
  "-O3",
  "--runtime",
  "stub",
  "--uncheckedBehavior",
  "always",
  "--noAssert",
  "--disableWarning",
  "906",
  "--outFile",
  "out.wasm",
];
const PLAIN_KINDS: Record<string, Kind> = { void: "void", bool: "boolean", i32: "Int", f64: "number" };

function readSource(name: string): string | null {
  if (name === "entry.ts") return ENTRY;
  const path = join(packageRoot(), "kernels", "scalar", name);
  if (!existsSync(path)) return null;
  return readFileSync(path, "utf8")
    .replace("type Int = number", "type Int = i32")
    .replace(/^(import|export) (type )?\{[^}]*\} from .*/gm, (line) => line.replace(/\btype |\.ts(?=")/g, ""));
}

function kindOf(type: Type): Kind {
  const record = type.getClass();
  if (!record) return PLAIN_KINDS[type.toString()];
  if (record.name.endsWith("Array")) return record.name as Kind;
  if (record.prototype.constructorPrototype) return "handle";
  const fields = [...(record.members ?? [])].flatMap(([name, member]) => {
    const field = (member as PropertyPrototype).instance;
    return field?.isField ? [[name, [field.memoryOffset, kindOf(field.type)]]] : [];
  });
  return Object.fromEntries(fields);
}

function signaturesIn(program: Program): Record<string, Signature> {
  const functions = [...program.instancesByName.values()] as Compiled[];
  const signatureOf = (name: string): Signature => {
    const compiled = functions.find((each) => each.name === name && !each.internalName.startsWith("~")) as Compiled;
    const { parameterTypes, returnType } = compiled.signature;
    return {
      parameters: parameterTypes.map((type, i) => [compiled.getParameterName(i), kindOf(type)]),
      result: kindOf(returnType),
    };
  };
  return Object.fromEntries(Object.keys(source).map((name) => [name, signatureOf(name)]));
}

export async function compileScalarLoops(): Promise<string> {
  let binary = "";
  let program: Program | undefined;
  const transform = {
    afterInitialize(initialized: Program): void {
      program = initialized;
    },
  };
  const { error, stderr } = await asc.main(["entry.ts", ...FLAGS], {
    readFile: readSource,
    listFiles: () => [],
    writeFile: (_, contents) => {
      binary = Buffer.from(contents).toString("base64");
    },
    transforms: [transform as never],
  });
  if (error || !program) throw new Error(`${error?.message}\n${stderr}`);
  return (
    '// Written by `npm run build:wasm` from kernels/scalar.\nimport type { Signature } from "./heap.ts";\n\n' +
    `export const SIGNATURES: Readonly<Record<string, Signature>> = ${JSON.stringify(signaturesIn(program))};\n` +
    `export const BINARY: string =\n  "${binary}";\n`
  );
}
