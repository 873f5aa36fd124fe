/** Compiles every function of the bundled library for this version of Node.js, in the form that kernels/bytecode.ts reads. */
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { writeFileAtomic } from "../../datasets/write/atomic.ts";
import { bytecodePath } from "../../kernels/bytecode.ts";

export async function storeBytecode(folder: string): Promise<void> {
  const filename = join(folder, "library.js");
  const source = `(${(await readFile(filename, "utf8")).replace("export default", "").trim()})`;
  setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename });
  // Bytecode records the flags, and is refused by a process that has others.
  setFlagsFromString("--lazy");
  await writeFileAtomic(bytecodePath(filename), [source, script.createCachedData()]);
}
