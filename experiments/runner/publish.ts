import { join } from "node:path";
import { writeFileAtomic } from "../../datasets/write/atomic.ts";
import { columnsOf, toCsv } from "../../datasets/write/csv.ts";
import { type Block, heading, list, smallPrint } from "../render/document.ts";
import { FIGURE_FOLDER, toMarkdown } from "../render/markdown.ts";
import { drawFigures } from "../render/svg.ts";
import type { Environment, Experiment, Results } from "../types.ts";

/** An experiment's tables, what it did not run, and how the rest was measured. */
export function sectionOf(experiment: Experiment, results: Results<unknown>): Block[] {
  return [...experiment.describe(results), ...conditionsOf([results])];
}

/** The matrices that were not run, the seeds and the hardware, each stated once. */
export function conditionsOf(all: readonly Results<unknown>[]): Block[] {
  const measurements = all.flatMap((results) => results.measurements);
  const absences = all.flatMap(({ notRun }) => notRun.map(({ matrix, reason }) => `${matrix}: not run. ${reason}`));
  const seeds = new Set(measurements.map(({ seed }) => seed)).size;
  const seedNote =
    seeds > 1 ? `Figures are medians over up to ${seeds} seeds, with the range in brackets where it shows. ` : "";
  const environments = new Set(measurements.map(({ environment }) => describeEnvironment(environment)));
  return [...list([...new Set(absences)]), smallPrint(seedNote + [...environments].join(" "))];
}

function describeEnvironment({ version, backend, threads, cpu, cores, platform, node }: Environment): string {
  const machine = `${cpu}, ${platform}, Node ${node}`;
  return `Measured with cj-ss-rr ${version}, ${backend} kernels, on ${threads} of ${cores} cores (${machine}).`;
}

/** Writes `<id>.csv`, `<id>.md` and the figures that the latter shows. */
export async function publish(out: string, experiment: Experiment, results: Results<unknown>): Promise<void> {
  const rows = experiment.rows(results);
  const blocks = [heading(1, experiment.title), ...sectionOf(experiment, results)];
  await writeFigures(out, blocks);
  await writeFileAtomic(join(out, `${experiment.id}.csv`), toCsv(columnsOf(rows), rows));
  await writeFileAtomic(join(out, `${experiment.id}.md`), toMarkdown(blocks));
}

export async function writeFigures(out: string, blocks: readonly Block[]): Promise<Map<string, string>> {
  const drawings = await drawFigures(blocks);
  for (const [name, svg] of drawings) await writeFileAtomic(join(out, FIGURE_FOLDER, `${name}.svg`), `${svg}\n`);
  return drawings;
}
