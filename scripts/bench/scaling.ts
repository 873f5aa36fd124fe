/** `npm run bench:scaling`: how time and memory grow with the order of the matrix, and with the count. */
import { totalmem } from "node:os";
import { allocatedThreads } from "../../jobs/threads.ts";
import { choiceFlag, integerFlag, positiveFlag } from "../cli/flags/numbers.ts";
import { compileSolver, scratchFolder } from "./harness/arena.ts";
import { runBenchmark } from "./harness/command.ts";
import { publish } from "./harness/publish.ts";
import { findPython } from "./peers/python.ts";
import { andersonScaling } from "./scaling/anderson.ts";
import { countScaling } from "./scaling/counts.ts";
import type { Section } from "./scaling/section.ts";

const FLAGS = {
  only: choiceFlag("only", "Run one of the two studies", ["size", "count"]),
  sides: { type: "number", array: true, default: [20, 28, 36, 46, 100], describe: "Sides of the Anderson cubes" },
  limit: positiveFlag("limit", "Seconds after which a peer's run is stopped (default 60)"),
  gigabytes: positiveFlag("gigabytes", "Memory that a peer may take (default: half the machine's)"),
  "laplacian-side": integerFlag("laplacian-side", "Side of the Laplacian's cube (default 30)"),
  count: integerFlag("count", "The smaller count; the larger is ten times it (default 200)"),
} as const;

await runBenchmark("npm run bench:scaling -- [options]\n\nTime against n and the count.", FLAGS, async (flags) => {
  const threads = flags.threads ?? allocatedThreads();
  const [ours, folder] = [compileSolver()("auto", threads), scratchFolder()];
  const sections: Section[] = [];

  if (flags.only !== "count") {
    const python = flags.peers ? findPython(flags.python) : undefined;
    const limits = { seconds: flags.limit ?? 60, bytes: flags.gigabytes ? flags.gigabytes * 1e9 : totalmem() / 2 };
    const section = await andersonScaling(flags.sides, ours, python, limits, folder);
    await publish(flags.out, { id: "scaling-size", title: "Growth with the order", ...section }, threads, python);
    sections.push(section);
  }
  if (flags.only !== "size") {
    const section = await countScaling(flags["laplacian-side"] ?? 30, flags.count ?? 200, ours, folder);
    await publish(flags.out, { id: "scaling-count", title: "Growth with the count", ...section }, threads);
    sections.push(section);
  }
  return sections.every(({ right }) => right);
});
