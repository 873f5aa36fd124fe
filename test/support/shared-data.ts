import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** Real matrices, format samples and reference eigenvalues, which are not part of the repository. */
const folder = resolve(process.env.CJSS_TEST_DATA || fileURLToPath(new URL("../../../shared", import.meta.url)));

export const hasRealData = ["matrices", "formats", "reference", "field"].every((part) =>
  existsSync(join(folder, part)),
);

if (!hasRealData && process.env.CJSS_REQUIRE_DATA === "1") {
  throw new Error(
    `CJSS_REQUIRE_DATA=1, but ${folder} lacks matrices/, formats/, reference/ or field/. Set CJSS_TEST_DATA.`,
  );
}

export interface Reference {
  matrix: string;
  interval: [number, number];
  lambdaMin: number;
  lambdaMax: number;
  source: string;
  count: number;
  eigenvalues: number[];
}

/** A value for CJSS_DATA_DIR. */
export const matrixFolder = join(folder, "matrices");

export function matrixPath(name: string): string {
  return join(matrixFolder, `${name}.mtx.gz`);
}

export function formatPath(file: string): string {
  return join(folder, "formats", file);
}

export function reference(name: string): Reference {
  return JSON.parse(readFileSync(join(folder, "reference", `${name}.json`), "utf8"));
}

export function fieldPath(file: string): string {
  return join(folder, "field", file);
}

/** Problems that engineers bring, each with its values and a tolerance for every one. */
export function fieldProblems(group: "timed" | "small" | "other" | "hard") {
  const problems = hasRealData
    ? JSON.parse(readFileSync(fieldPath("problems.json"), "utf8"))[group]
    : [{ name: group, select: {} }];
  return problems.map(({ select, ...problem }) => ({
    ...problem,
    selection: select.interval ?? (select.nearest ? { nearest: select.nearest[0], count: select.nearest[1] } : select),
  }));
}
