import type { Argv, CommandModule } from "yargs";
import { fetchMatrix } from "../../../datasets/suitesparse/fetch.ts";
import { InputError } from "../../../runtime/errors.ts";
import { ExitStatus } from "../exit.ts";
import { interruptSignal } from "../interrupt.ts";
import { print } from "../output/files.ts";
import { showDownload } from "../output/progress.ts";
import { note, warn } from "../terminal.ts";

export const fetchCommand: CommandModule<object, { names: string[] }> = {
  command: "fetch <names..>",
  describe: "Download collection matrices into the cache, and print their paths",
  builder: (yargs: Argv) =>
    yargs
      .positional("names", {
        type: "string",
        array: true,
        demandOption: true,
        describe: "Names in the SuiteSparse Matrix Collection, with or without the group",
      })
      .example("$0 fetch PARSEC/SiH4 benzene", ""),
  handler: ({ names }) => fetchEach(names),
};

/** A matrix that cannot be had does not stop the others. */
async function fetchEach(names: readonly string[]): Promise<void> {
  for (const name of names) {
    try {
      const options = { signal: interruptSignal, onWarning: warn, onProgress: showDownload };
      const { path, check } = await fetchMatrix(name, options);
      print(`${path}\n`);
      note(`${name}: checked ${check}`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      note(`cjss: ${error.message}`);
      process.exitCode = ExitStatus.badInput;
    }
  }
}
