/** This loads the TypeScript compiler, 135 MB, so no process that is weighed may import it. */
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { packageRoot } from "../../../kernels/native/addon.ts";
import { bundleLibrary } from "../../build/bundle.ts";
import { type Command, scratchFolder } from "./child.ts";

/** Builds the present source as the package is built, so that no TypeScript loader is timed or weighed. */
export async function compileWorker(): Promise<Command> {
  // Inside the checkout, the compiled code finds the addon and the dependencies.
  const folder = scratchFolder(join(packageRoot(), "build"));
  const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const project = fileURLToPath(new URL("tsconfig.worker.json", import.meta.url));
  execFileSync(process.execPath, [compiler, "--project", project, "--outDir", folder], { stdio: "inherit" });
  await bundleLibrary(folder);
  return { program: process.execPath, script: join(folder, "scripts", "bench", "harness", "worker.js") };
}
