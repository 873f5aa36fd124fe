/** The last step of `npm run build`. The package holds the results, so installing it needs no TypeScript. */
import { join } from "node:path";
import { packageRoot } from "../../kernels/native/addon.ts";
import { bundleCommand, bundleLibrary } from "./bundle.ts";
import { translateScalarLoops } from "./scalar/translate.ts";

await translateScalarLoops();
const folder = join(packageRoot(), "dist");
await Promise.all([bundleLibrary(folder), bundleCommand(folder)]);
