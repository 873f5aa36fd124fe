import { parsePlain } from "./plain-parser.ts";

/** yargs takes a fifth of the time of a small solve, so a solve that is plainly written runs without it. */
export async function runCommandLine(args: readonly string[]): Promise<void> {
  if (args[0] === "solve") {
    const { runSolve, solveFlags } = await import("./commands/solve.ts");
    const parsed = parsePlain<Parameters<typeof runSolve>[0]>(args.slice(1), solveFlags);
    if (parsed) return runSolve(parsed);
  }
  await (await import("./full-parser.ts")).runWithYargs(args);
}
