/** The last step of `npm run build`. The package holds the result, so compiling the addon needs no TypeScript. */
import { TRANSLATED_FOLDER } from "./compile.ts";
import { translateScalarLoops } from "./scalar/translate.ts";

await translateScalarLoops(TRANSLATED_FOLDER);
