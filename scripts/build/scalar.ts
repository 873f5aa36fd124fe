/** The last step of `npm run build`. The package holds the result, so compiling the addon needs no TypeScript. */
import { translateScalarLoops } from "./scalar/translate.ts";

await translateScalarLoops();
