import type { Argv, CommandModule } from "yargs";
import { addonPath, loadAddon } from "../../../kernels/native/addon.ts";
import { InputError } from "../../../runtime/errors.ts";
import { buildAddon } from "../../build/addon.ts";
import { note, warn } from "../terminal.ts";

export const buildCommand: CommandModule = {
  command: "build",
  describe: "Compile the native addon, if it is missing or does not load",
  builder: (yargs: Argv) => yargs.example("$0 build", ""),
  handler: run,
};

async function run(): Promise<void> {
  if (!loadAddon()) {
    await buildAddon(warn).catch((error: Error) => {
      throw new InputError(`The addon was not compiled, so cj-ss-rr will run on WebAssembly.\n${error.message}`);
    });
  }
  note(`The native addon is ready: ${addonPath()}`);
}
