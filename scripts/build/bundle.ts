/** Node.js takes longer to load the library's 200 modules than to solve a small problem, so they become one function. */
import { join, relative, sep } from "node:path";
import { build, type Plugin } from "esbuild";
import ts from "typescript";
import { writeFileAtomic } from "../../datasets/write/atomic.ts";
import { storeBytecode } from "./bytecode.ts";

/** These stay modules. Each must exist once beside cj-ss-rr/browser, reads `import.meta`, or is only data. */
const SHARED = /^\.\/(.*\/errors|kernels\/native\/addon|kernels\/wasm\/binary|datasets\/version)\.js$/;

/**
 * Replaces the compiled index.js in `folder`. The new one holds all imports, since a script from bytecode can have none,
 * and passes them to the function in library.js.
 */
export async function bundleLibrary(folder: string): Promise<void> {
  const { outputFiles } = await build({
    ...{ absWorkingDir: folder, entryPoints: ["./index.js"], bundle: true, write: false },
    ...{ platform: "node", format: "esm", packages: "external", plugins: [keepOutside(folder)] },
  });
  const { statements } = ts.createSourceFile("index.js", outputFiles[0].text, ts.ScriptTarget.Latest, true);
  const imports = statements.filter(ts.isImportDeclaration).map((statement) => statement.getText());
  const given = statements.filter(ts.isImportDeclaration).flatMap(boundNames);
  const exported = statements
    .filter(ts.isExportDeclaration)
    .flatMap(({ exportClause }) => (exportClause as ts.NamedExports).elements);
  const body = statements
    .filter((statement) => !ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement))
    .map((statement) => statement.getFullText())
    .join("")
    .replace(/\bimport\("[^"]+"\)/g, (call) => {
      const name = `importLater${given.length}`;
      imports.push(`const ${name} = () => ${call};`);
      given.push(name);
      return `${name}()`;
    });
  await writeFileAtomic(
    join(folder, "library.js"),
    `export default function library(${given.join(", ")}) {\n"use strict";${body}
return { ${exported.map(({ name, propertyName = name }) => `${name.text}: ${propertyName.text}`).join(", ")} };\n}\n`,
  );
  await writeFileAtomic(
    join(folder, "index.js"),
    `import { fromBytecode } from "./kernels/bytecode.js";
import library from "./library.js";
${imports.join("\n")}
const made = fromBytecode(library, import.meta.url)(${given.join(", ")});
${exported.map(({ name }) => `const $${name.text} = made.${name.text};`).join("\n")}
export { ${exported.map(({ name }) => `$${name.text} as ${name.text}`).join(", ")} };\n`,
  );
  await storeBytecode(folder);
}

/** Leaves out the shared modules, and those that are imported only when needed. */
function keepOutside(folder: string): Plugin {
  return {
    name: "keep outside",
    setup: ({ onResolve }) =>
      onResolve({ filter: /^\./ }, ({ path: written, resolveDir, kind }) => {
        const path = `./${relative(folder, join(resolveDir, written)).replaceAll(sep, "/")}`;
        return kind === "dynamic-import" || SHARED.test(path) ? { path, external: true } : undefined;
      }),
  };
}

function boundNames(node: ts.Node): string[] {
  if (ts.isImportSpecifier(node)) return [node.name.text];
  return ts.isIdentifier(node) ? [node.text] : node.getChildren().flatMap(boundNames);
}
