import type { Argv, CommandModule, InferredOptionTypes } from "yargs";
import { toCsv } from "../../../datasets/write/csv.ts";
import { oneLine } from "../../../experiments/render/document.ts";
import { drawFigures } from "../../../experiments/render/svg.ts";
import { densityOfStates } from "../../../solvers/count.ts";
import { BIN_OPTIONS, DENSITY_OPTIONS } from "../../../solvers/problem/options.ts";
import type { DensityOfStates } from "../../../solvers/problem/types.ts";
import { textFlag } from "../flags/numbers.ts";
import { flagsOf, optionsFrom } from "../flags/options.ts";
import { callFlags, problemFlags, readFlags, withMatrixArgument } from "../flags/solver.ts";
import { killable } from "../interrupt.ts";
import { commonOptions, readInput } from "../matrix.ts";
import { binsOf, densityChart, plotDensity } from "../output/density.ts";
import { checkOutputs, print, printJson, STDOUT, writeOutput } from "../output/files.ts";

const flags = {
  ...flagsOf(BIN_OPTIONS),
  ...problemFlags,
  ...readFlags,
  csv: textFlag("csv", "Write the bins to this CSV file, or - for standard output"),
  svg: textFlag("svg", "Write the plot to this SVG file, or - for standard output"),
  ...flagsOf(DENSITY_OPTIONS),
  ...callFlags,
} as const;

type Flags = InferredOptionTypes<typeof flags> & { matrix: string };

export const dosCommand: CommandModule<object, Flags> = {
  command: "dos <matrix>",
  describe: "Plot the density of states",
  builder: (yargs: Argv) =>
    withMatrixArgument(yargs)
      .options(flags)
      .example("$0 dos laplacian2d:100x100", "")
      .example("$0 dos anderson3d:12 --interval -4 0 --svg dos.svg --csv dos.csv", ""),
  handler: run,
};

async function run(args: Flags): Promise<void> {
  const { json, csv, svg } = args;
  await checkOutputs([args.matrix, args.mass], { json: json ? STDOUT : undefined, csv, svg });
  const { matrix, mass, name, warnings } = await readInput(args);
  const options = { ...commonOptions(args, mass), ...optionsFrom({ ...BIN_OPTIONS, ...DENSITY_OPTIONS }, args) };
  const density = await killable(() => densityOfStates(matrix, options));

  if (json)
    printJson({
      edges: density.edges,
      counts: density.counts,
      degree: density.degree,
      matvecs: density.matvecs,
      warnings: [...warnings, ...density.warnings],
    });
  else if (csv !== STDOUT && svg !== STDOUT) {
    print(`${heading(density, name)}\n${plotDensity(density, process.stdout.columns || 80)}`);
  }
  if (csv) await writeOutput(csv, toCsv(["lower", "upper", "count"], binsOf(density)));
  if (svg) await writeOutput(svg, await toSvg(density, `Density of states of ${oneLine(name)}`, options.hertz));
}

function heading({ edges, counts }: DensityOfStates, name: string): string {
  const total = Math.round(counts.reduce((sum, count) => sum + count, 0));
  return `${oneLine(name)}: about ${total} eigenvalues, counted in bins of width ${+(edges[1] - edges[0]).toPrecision(3)}`;
}

async function toSvg(density: DensityOfStates, title: string, hertz?: boolean): Promise<string> {
  const [svg] = (
    await drawFigures([{ kind: "figure", name: "dos", caption: title, chart: densityChart(density, title, hertz) }])
  ).values();
  return `${svg}\n`;
}
