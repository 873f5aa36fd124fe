import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { afterAll } from "vitest";
import { packageRoot } from "../../kernels/native/addon.ts";

/** A source file with all that it imports, for where no loader of TypeScript runs. It lies where it finds the addon. */
export function bundled(entry: string, format: "esm" | "cjs"): string {
  mkdirSync(join(packageRoot(), "build"), { recursive: true });
  const outdir = mkdtempSync(join(packageRoot(), "build", "test-"));
  afterAll(() => rmSync(outdir, { recursive: true, force: true }));
  const file = join(outdir, "main.js");
  const asScript = {
    define: { "import.meta.url": JSON.stringify(pathToFileURL(file)) },
    supported: { "dynamic-import": false },
  };
  buildSync({
    entryPoints: { main: join(packageRoot(), entry) },
    bundle: true,
    platform: "node",
    packages: "external",
    format,
    outdir,
    ...(format === "esm" ? { splitting: true } : asScript),
  });
  return file;
}
