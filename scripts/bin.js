#!/usr/bin/env node
// The one JavaScript file: it must run where the TypeScript was never compiled, to say so.
// To import node:fs, Node.js would first load its streams and watchers.
const { existsSync } = process.getBuiltinModule?.("node:fs") ?? (await import("node:fs"));

const program = new URL("../dist/scripts/cjss.js", import.meta.url);
if (existsSync(program)) {
  await import(program.href);
} else {
  console.error(
    "cjss: this copy was never built, as happens when npm installs from git with --ignore-scripts.\n" +
      "Install it without that flag, or install the tarball that `npm pack` makes in a clone, which needs no scripts.",
  );
  process.exitCode = 1;
}
