import { cpSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { EXPERIMENTS } from "../../experiments/registry.ts";
import { writeReport } from "../../experiments/report/report.ts";
import { runExperiments } from "../../experiments/runner/run.ts";
import { table6 } from "../../experiments/tables/table6.ts";
import { options, read, readCsv, SMALL, scratch } from "./support.ts";

it("makes the whole report from data/ alone", async () => {
  const [measured, clone] = [scratch(), scratch()];
  const entrants = [{ name: "<b>mine</b> & co", options: { method: "lanczos" } }];
  const experiments = EXPERIMENTS.filter(({ matrices }) => matrices.length > 0);
  expect(await runExperiments(experiments, options(measured, { entrants }))).toMatchObject({ failures: [] });
  cpSync(join(measured, "data"), join(clone, "data"), { recursive: true });
  const { verdicts } = await writeReport(clone);

  // A generated matrix is no evidence for the paper's claims.
  expect(new Set(verdicts.map(({ verdict }) => verdict))).toEqual(new Set(["not tested"]));
  for (const { id } of experiments) {
    for (const name of [`${id}.csv`, `${id}.md`]) expect(read(clone, name)).toBe(read(measured, name));
  }

  const columns = {
    table3: "matrix,M,basis,condition,paper_condition",
    table4: "matrix,M,basis,rank,paper_rank",
    table5: "matrix,M,degree_rule,d,iterations,residual,total_mvs",
    table6: "matrix,M,ssrr_mvs,ssrr_shared_mvs,cj_mvs,speedup",
  };
  for (const [id, names] of Object.entries(columns)) expect(read(clone, `${id}.csv`)).toMatch(new RegExp(`^${names},`));
  expect(Object.keys(columns).map((id) => readCsv(clone, `${id}.csv`).length)).toEqual([9, 9, 10, 2]);

  const figures = readdirSync(join(clone, "figures"));
  expect(figures).toEqual(["convergence-methods.svg", "convergence-moments.svg", "filters.svg", "speedup.svg"]);
  const [markdown, html] = [read(clone, "report.md"), read(clone, "report.html")];
  for (const name of figures) expect(markdown).toContain(`(figures/${name})`);
  expect(markdown).toContain("Not run. The command is: cjss experiment figure1");
  expect(markdown.split("\n")[4]).toContain(SMALL.source);
  expect(markdown).not.toContain("not tested");
  expect(html.match(/<svg /g)).toHaveLength(figures.length);
  expect(html).not.toMatch(/\b(src|href)=|<script|<b>|NaN|undefined/);
  expect(read(clone, "tables.tex")).not.toMatch(/\(U\+|[^\n -~]/);
});

it("keeps the names of files and solvers as text", async () => {
  const out = scratch();
  const matrices = ["constructor", "www.a\x01b.example"].map((name) => ({
    source: join(out, `${name}.mtx`),
    interval: [20.5, 30.5],
  }));
  const diagonal = Array.from({ length: 150 }, (_, i) => `${i + 1} ${i + 1} ${i + 1}\n`).join("");
  for (const { source } of matrices)
    writeFileSync(source, `%%MatrixMarket matrix coordinate real symmetric\n150 150 150\n${diagonal}`);
  const entrants = ["__proto__", "toString"].map((name) => ({ name, options: { method: "lanczos" } }));
  expect(await runExperiments([table6], options(out, { matrices, entrants }))).toMatchObject({ failures: [] });
  await writeReport(out);
  expect(read(out, "figures", "speedup.svg")).toMatch(/>constructor\b/);
  for (const name of readdirSync(join(out, "figures"))) expect(read(out, "figures", name)).not.toMatch(/[^\P{Cc}\n]/u);
  expect(read(out, "report.md")).not.toMatch(/www\.|native code/);
});

describe("the results of the first release", () => {
  const released = fileURLToPath(new URL("fixtures/results-1", import.meta.url));
  const copy = () => {
    const out = scratch();
    cpSync(join(released, "data"), join(out, "data"), { recursive: true });
    return out;
  };

  it("open, keep every field of their CSV files, and read like a paper", async () => {
    const out = copy();
    await writeReport(out);
    for (const name of ["table4.csv", "table5.csv", "table6.csv"]) {
      expect(readCsv(out, name)).toMatchObject(readCsv(released, name));
    }
    const report = read(out, "report.md");
    expect(report.match(/^## .*/gm)?.slice(0, 3)).toEqual([
      "## Abstract",
      "## The comparison",
      "## What differs, and why",
    ]);
    expect(report.split("\n")[4]).toMatch(/in 15 of 16 cases, with speedups of 3\.5 to 10\.8 .* 1 of 16 solves/);
    expect(report).toContain("those of CJ–SS–RR are not");
    expect(report).toMatch(/takes fewer MVs than contour SS–RR\. \| partly holds/);
    for (const once of [/AMD EPYC/g, /SiO: not run/g]) expect(report.match(once)).toHaveLength(1);
  });

  it("give way to a matrix that is added", async () => {
    const out = copy();
    await runExperiments([table6], options(out));
    await writeReport(out);
    const report = read(out, "report.md");
    expect(report.split("\n")[4]).toContain(SMALL.source);
    expect(report.indexOf(`| ${SMALL.source} |`)).toBeLessThan(report.indexOf("| SiH4 |"));
  });
});

it("refuses a folder without results, and writes nothing", async () => {
  const out = join(scratch(), "absent");
  await expect(writeReport(out)).rejects.toThrow(/holds no results/);
  expect(existsSync(out)).toBe(false);
});
