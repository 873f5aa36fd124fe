import { expect, test, vi } from "vitest";
import { solveCommand, solveFlags } from "../../scripts/cli/commands/solve.ts";
import { runWithYargs } from "../../scripts/cli/full-parser.ts";
import { runCommandLine } from "../../scripts/cli/parser.ts";
import { parsePlain } from "../../scripts/cli/plain-parser.ts";

vi.mock("../../scripts/cli/full-parser.ts", { spy: true });

const NUMBERS = ["0", "1", "007", "-1e-3", "1e3", "-inf", "0x10"];
const TEXTS = ["", "-", "--", "-h", "--help", "help", "true", "false", "a b", "'a'", '"a"', "a=b", "a,b", "a\nb"];
const WORDS = [...NUMBERS, ...TEXTS];

/** What the command gets from yargs, without the names that yargs adds. */
async function parseFully(words: string[]) {
  const handler = vi.spyOn(solveCommand, "handler").mockReset().mockResolvedValue();
  await runWithYargs(["solve", ...words]);
  expect(handler, JSON.stringify(words)).toHaveBeenCalledOnce();
  return Object.fromEntries(Object.entries(handler.mock.calls[0][0]).filter(([name]) => !/[_$A-Z]/.test(name)));
}

/** Resolves to the number of lines that the plain parser took. */
async function compare(lines: string[][]) {
  const taken = lines.filter((words) => parsePlain(words, solveFlags));
  for (const words of taken) expect(parsePlain(words, solveFlags)).toStrictEqual(await parseFully(words));
  return taken.length;
}

test.each(Object.entries(solveFlags))("both parsers read --%s alike", async (name, { describe = "" }) => {
  const choices = describe.split(": ").at(-1)?.split(", ").slice(0, 2) ?? [];
  const values = [[], ...[...WORDS, ...choices].flatMap((word) => [[word], [word, "2"]])];
  const lines = values.flatMap((given) => [
    ["a.mtx", `--${name}`, ...given],
    ["a.mtx", `--no-${name}`, ...given],
    ["a.mtx", `--${name}`, ...given, `--${name}`, ...given],
  ]);
  expect(await compare(lines)).toBeGreaterThan(0);
});

test("both parsers read the matrix, and several flags in a row, alike", async () => {
  const flags = "--json --interval -inf -1 --no-verify --block-size 4 --csv -".split(" ");
  expect(await compare(WORDS.flatMap((matrix) => [[matrix], [matrix, ...flags]]))).toBeGreaterThan(20);
});

test("only a solve that is not plainly written goes to yargs", async () => {
  vi.spyOn(solveCommand, "handler").mockResolvedValue();
  vi.mocked(runWithYargs).mockClear();
  await expect(runCommandLine(["solve", "a.mtx", "--tol", "1e-9"])).rejects.toThrow("Say which eigenvalues");
  expect(runWithYargs).not.toHaveBeenCalled();
  await runCommandLine(["solve", "a.mtx", "--tol=1e-9"]);
  expect(runWithYargs).toHaveBeenCalledOnce();
});
