/** Reruns Table 6 and holds its counts against a baseline. Counts do not depend on the machine's speed. */
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { z } from "zod";
import { writeFileAtomic } from "../datasets/write/atomic.ts";
import { GENERATED_PROBLEMS } from "./generated.ts";
import { type Block, type Entry, grouped, nameColumn, table } from "./render/document.ts";
import { fixed, significant } from "./render/numbers.ts";
import { readJsonFile } from "./runner/json-file.ts";
import { type RunOptions, runExperiments } from "./runner/run.ts";
import { table6 } from "./tables/table6.ts";
import type { MatrixRequest } from "./types.ts";

/** The share by which a figure may differ, either way. One more iteration on top of up to nine is beyond it. */
export const BAND = 0.1;

/** They join when they are on disk. */
const OPTIONAL_MATRICES = ["SiH4", "SiNa"];
const REGRESSION_MATRICES = [...GENERATED_PROBLEMS, ...OPTIONAL_MATRICES.map((source) => ({ source }))];

const FIGURES = ["ssrr_mvs", "ssrr_shared_mvs", "cj_mvs", "speedup"] as const;
const FORMAT = 1;

/** A figure is absent where its solve did not converge. */
const rowSchema = z.object({
  matrix: z.string(),
  M: z.number(),
  ssrr_mvs: z.number().optional(),
  ssrr_shared_mvs: z.number().optional(),
  cj_mvs: z.number().optional(),
  speedup: z.number().optional(),
});

export type Row = z.infer<typeof rowSchema>;

export interface Rerun {
  readonly rows: Row[];
  /** Optional matrices that are not on disk. */
  readonly absent: string[];
  readonly errors: string[];
}

/** Solves every cell anew, and never downloads. */
export async function rerun(
  options: Pick<RunOptions, "executor" | "signal" | "onProgress">,
  matrices: readonly MatrixRequest[] = REGRESSION_MATRICES,
): Promise<Rerun> {
  const out = await mkdtemp(join(tmpdir(), "cjss-regression-"));
  try {
    const settings = { out, matrices, entrants: [], seeds: 1, samples: 1, offline: true };
    const { results, skipped, failures } = await runExperiments([table6], { ...options, ...settings });
    const absent = skipped.filter(({ matrix, failed }) => !failed && OPTIONAL_MATRICES.includes(matrix));
    return {
      rows: z.array(rowSchema).parse([...results].flatMap(([experiment, found]) => experiment.rows(found))),
      absent: absent.map(({ matrix }) => matrix),
      errors: [
        ...skipped.filter((item) => !absent.includes(item)).map(({ matrix, detail }) => `${matrix}: ${detail}`),
        ...failures.map(({ cell, reason }) => `${cell}: ${reason}`),
      ],
    };
  } finally {
    await rm(out, { recursive: true, force: true });
  }
}

/** What keeps the run from being a baseline: an error, or a cell that did not converge. */
export function faultsOf({ rows, errors }: Rerun): string[] {
  const unconverged = rows.filter((row) => FIGURES.some((figure) => row[figure] === undefined));
  return [...errors, ...unconverged.map((row) => `${nameOf(row)}: a method did not converge to the exact count.`)];
}

/** One line for each way in which the run departs from the baseline. None: it passes. */
export function departures(run: Rerun, baseline: readonly Row[]): string[] {
  const lost = baseline.filter((row) => !run.absent.includes(row.matrix) && !sameCell(run.rows, row));
  const moved = run.rows.flatMap((row) => {
    const expected = sameCell(baseline, row);
    if (!expected) return [`${nameOf(row)}: not in the baseline.`];
    return FIGURES.filter((figure) => row[figure] !== undefined && !inBand(changeOf(row, expected, figure))).map(
      (figure) => `${nameOf(row)}: ${figure} is ${format(row[figure])}, against ${format(expected[figure])}.`,
    );
  });
  return [...faultsOf(run), ...lost.map((row) => `${nameOf(row)}: in the baseline, but did not run.`), ...moved];
}

export function comparisonTable({ rows }: Rerun, baseline: readonly Row[]): Block {
  const body = rows.map((row): Entry[] => [
    row.matrix,
    String(row.M),
    ...FIGURES.flatMap((figure) => {
      const change = changeOf(row, sameCell(baseline, row), figure);
      return [format(row[figure]), Number.isNaN(change) ? "" : `${change > 0 ? "+" : ""}${fixed(1)(100 * change)}%`];
    }),
  ]);
  const columns = [nameColumn("matrix"), { title: "M" }, ...FIGURES.flatMap((name) => grouped(name, "now", "change"))];
  return table(`Table 6 against the baseline. The band is ±${100 * BAND}%.`, columns, body);
}

export async function loadBaseline(path: string): Promise<Row[]> {
  return (await readJsonFile(path, z.object({ format: z.literal(FORMAT), rows: z.array(rowSchema) }))).rows;
}

/** Keeps the rows of an optional matrix that is not on this disk. */
export async function saveBaseline(path: string, run: Rerun, old: readonly Row[]): Promise<void> {
  const rows = [...run.rows, ...old.filter(({ matrix }) => run.absent.includes(matrix))];
  const sorted = rows.sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1));
  const round = (_key: string, value: unknown): unknown => (typeof value === "number" ? +value.toFixed(2) : value);
  await writeFileAtomic(path, `${JSON.stringify({ format: FORMAT, rows: sorted }, round, 2)}\n`);
}

const format = significant(4);
const nameOf = ({ matrix, M }: Row): string => `${matrix}, M = ${M}`;
const inBand = (change: number): boolean => Math.abs(change) <= BAND;

function sameCell(rows: readonly Row[], cell: Row): Row | undefined {
  return rows.find((row) => nameOf(row) === nameOf(cell));
}

function changeOf(row: Row, expected: Row | undefined, figure: (typeof FIGURES)[number]): number {
  return (row[figure] ?? Number.NaN) / (expected?.[figure] ?? Number.NaN) - 1;
}
