import { join } from "node:path";
import { writeFileAtomic } from "../../datasets/write/atomic.ts";
import { InputError } from "../../kernels/errors.ts";
import { CITATION, COLLECTION_CREDIT } from "../paper/citation.ts";
import { PAPER_MATRIX_NAMES } from "../paper/matrices.ts";
import { EXPERIMENTS } from "../registry.ts";
import { type Block, heading, paragraph } from "../render/document.ts";
import { toHtml } from "../render/html.ts";
import { toLatex } from "../render/latex.ts";
import { toMarkdown } from "../render/markdown.ts";
import { publish, sectionOf, writeFigures } from "../runner/publish.ts";
import { loadResults } from "../runner/results-file.ts";
import { table5Rows } from "../tables/table5.ts";
import { table6Rows } from "../tables/table6-rows.ts";
import { methodsConvergenceFigure, momentsConvergenceFigure } from "./charts/convergence.ts";
import { filterFigure } from "./charts/filters.ts";
import { speedupFigure } from "./charts/speedup.ts";
import { CLAIMS, FURTHER_QUESTIONS } from "./claims/index.ts";
import { type Evidence, loadEvidence } from "./evidence.ts";
import { type Verdict, verdictOf, verdictTable } from "./verdict.ts";

const TITLE = "Reproducing CJ–SS–RR";

interface Report {
  readonly files: string[];
  readonly verdicts: { readonly statement: string; readonly verdict: Verdict }[];
}

/** Makes the report, and each experiment's tables afresh, from `<out>/data/` alone. It solves nothing. */
export async function writeReport(out: string): Promise<Report> {
  const stored = await Promise.all(EXPERIMENTS.map((experiment) => loadResults(out, experiment)));
  if (stored.every(({ measurements }) => measurements.length === 0)) {
    throw new InputError(`${out} holds no results. Run "cjss experiment all" first, or name their folder with --out.`);
  }

  const evidence = await loadEvidence(out);
  const charts = chartsByExperiment(evidence);
  const blocks = [heading(1, TITLE), ...summaryOf(evidence)];
  for (const [index, experiment] of EXPERIMENTS.entries()) {
    blocks.push(
      heading(2, experiment.title),
      ...sectionOf(experiment, stored[index]),
      ...(charts[experiment.id] ?? []),
    );
    if (stored[index].measurements.length > 0) await publish(out, experiment, stored[index]);
  }
  blocks.push(heading(2, "Sources"), { kind: "list", items: [`${CITATION}.`, COLLECTION_CREDIT] });

  const drawings = await writeFigures(out, blocks);
  const files = new Map([
    [join(out, "report.md"), toMarkdown(blocks)],
    [join(out, "report.html"), toHtml(TITLE, blocks, drawings)],
    [join(out, "tables.tex"), toLatex(blocks)],
  ]);
  for (const [path, text] of files) await writeFileAtomic(path, text);
  return {
    files: [...files.keys()],
    verdicts: CLAIMS.map(({ statement, check }) => ({ statement, verdict: verdictOf(check(evidence)) })),
  };
}

function chartsByExperiment({ table5, table6 }: Evidence): Record<string, Block[]> {
  const comparison = table6Rows(table6);
  return {
    table5: momentsConvergenceFigure(table5Rows(table5)),
    table6: [...speedupFigure(comparison), ...methodsConvergenceFigure(comparison), ...filterFigure(comparison)],
  };
}

function summaryOf(evidence: Evidence): Block[] {
  const verdicts = CLAIMS.map(({ check }) => verdictOf(check(evidence)));
  const tally = (verdict: Verdict): number => verdicts.filter((each) => each === verdict).length;
  const compared = new Set(table6Rows(evidence.table6).flatMap(({ paper, problem }) => (paper ? [problem.name] : [])));
  const absent = PAPER_MATRIX_NAMES.filter((name) => !compared.has(name));
  return [
    paragraph(
      `This report sets measurements beside the figures of ${CITATION}. A column headed "paper" holds the paper's ` +
        "figure; the others were measured. MVs are products of the matrix with one vector.",
    ),
    heading(2, "Verdicts"),
    paragraph(
      `Of ${CLAIMS.length} claims, ${tally("holds")} held, ${tally("does not hold")} did not, and ` +
        `${tally("not tested")} went untested. Table 6 covers ${compared.size} of the paper's ${PAPER_MATRIX_NAMES.length} matrices` +
        (absent.length > 0 && compared.size > 0 ? `, and lacks ${absent.join(", ")}.` : "."),
    ),
    verdictTable(
      "The paper's claims. One holds when every measured case meets its rule. Only the paper's own problems count, " +
        "and a rule takes the median over the seeds unless it says otherwise.",
      CLAIMS,
      evidence,
    ),
    verdictTable("Statements that the paper does not make, judged in the same way.", FURTHER_QUESTIONS, evidence),
  ];
}
