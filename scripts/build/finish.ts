/** The last step of `npm run build`. The package holds the results, so installing it needs no TypeScript. */
import { join } from "node:path";
import { packageRoot } from "../../kernels/native/addon.ts";
import { bundleLibrary } from "./bundle.ts";
import { translateScalarLoops } from "./scalar/translate.ts";

await translateScalarLoops();
await bundleLibrary(join(packageRoot(), "dist"));
