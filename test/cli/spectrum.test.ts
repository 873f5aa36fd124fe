import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { plotDensity } from "../../scripts/cli/output/density.ts";
import { cjss, gridEigenvalues, scratch } from "./run.ts";

test("count is within four standard errors of the true count", async () => {
  const { count, standardError } = JSON.parse((await cjss("count laplacian2d:40x30 --interval -inf 3 --json")).stdout);
  expect(standardError).toBeLessThan(10);
  expect(Math.abs(count - gridEigenvalues(40, 30, -Infinity, 3).length)).toBeLessThan(4 * standardError);
});

test("dos prints a plain plot, and writes the bins as CSV and an SVG in which the name stays text", async () => {
  const cwd = scratch();
  const entries = Array.from({ length: 200 }, (_, i) => `${i + 1} ${i + 1} ${i < 150 ? -1 - i / 150 : i / 100}\n`);
  writeFileSync(
    join(cwd, "<b>&.mtx"),
    `%%MatrixMarket matrix coordinate real symmetric\n200 200 200\n${entries.join("")}`,
  );
  const { status, stdout } = await cjss("dos <b>&.mtx --interval -2 2 --bins 2 --csv d.csv --svg d.svg", { cwd });
  expect(status).toBe(0);
  expect(stdout).toContain("█");
  expect(stdout).not.toMatch(/[^\P{Cc}\n]/u);
  const [header, ...rows] = readFileSync(join(cwd, "d.csv"), "utf8").trim().split("\n");
  expect(header).toBe("lower,upper,count");
  expect(rows.map((row) => Number(row.split(",")[2]))).toEqual([expect.closeTo(150, -1), expect.closeTo(50, -1)]);
  expect(readFileSync(join(cwd, "d.svg"), "utf8")).toContain("of &lt;b&gt;&amp;</text>");
});

const density = (lower: number, width: number, counts: number[]) => ({
  edges: Array.from({ length: counts.length + 1 }, (_, bin) => lower + bin * width),
  counts,
  degree: 1,
  matvecs: 1,
});

test("bars are as high as their counts", () => {
  const lines = plotDensity(density(0, 1, [16, 8, 0, 0.5, 4]), 15).split("\n");
  const column = (index: number) => lines.slice(0, 16).map((line) => line[10 + index] ?? " ");
  expect([0, 1, 2, 3, 4].map((index) => column(index).join("").trim())).toEqual([
    "█".repeat(16),
    "█".repeat(8),
    "",
    "▄",
    "████",
  ]);
});

test.each([1, 7, 100, 1000])("%i bins fit the terminal, with distinct labels far from zero", (bins) => {
  const lines = plotDensity(density(1e6, 0.004 / bins, new Array(bins).fill(3)), 80).split("\n");
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(80);
  expect(lines[17].trim().split(/\s+/).map(Number)).toEqual([1e6, 1000000.001, 1000000.002, 1000000.003, 1000000.004]);
});
