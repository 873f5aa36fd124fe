import { InputError } from "../runtime/errors.ts";
import { explainShortage } from "../runtime/memory.ts";
import { isError } from "../runtime/realm.ts";
import { ExitStatus } from "./cli/exit.ts";
import { interruptSignal, listenForInterrupts } from "./cli/interrupt.ts";
import { runCommandLine } from "./cli/parser.ts";
import { clearStatus, note } from "./cli/terminal.ts";

/** A reader that has seen enough, such as `head`, is no fault: the command goes on to write its files. */
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") fail(new InputError(`Cannot write to standard output: ${error.message}`));
});
process.stderr.on("error", () => undefined);
listenForInterrupts();

function fail(thrown: unknown): void {
  if (interruptSignal.aborted) return;
  const error = explainShortage(thrown, "The problem");
  if (error instanceof InputError) note(`cjss: ${error.message}`);
  else note(`cjss: internal error. Please report it.\n${isError(error) ? error.stack : String(error)}`);
  process.exitCode = error instanceof InputError ? ExitStatus.badInput : ExitStatus.internalError;
}

await runCommandLine(process.argv.slice(2)).catch(fail);
clearStatus();
