import { createRequire } from "node:module";
import { extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

/** The command that runs the program `name` beside the module at `url`. In a checkout it needs the TypeScript loader. */
export function siblingCommand(url: string, name: string): string[] {
  const extension = extname(url);
  const program = fileURLToPath(new URL(`${name}${extension}`, url));
  if (extension !== ".ts") return [process.execPath, program];
  return [process.execPath, "--import", pathToFileURL(createRequire(url).resolve("tsx")).href, program];
}
