import { expect, it } from "vitest";
import { PAPER_MATRICES } from "../../experiments/paper/matrices.ts";
import { mergeResults } from "../../experiments/runner/merge.ts";
import type { Measurement, Results } from "../../experiments/types.ts";
import { ENVIRONMENT } from "./support.ts";

const measured = (seed: number, value: string, changes: Partial<Measurement<string>> = {}): Measurement<string> => ({
  problem: "p",
  labels: { M: 4 },
  settings: { degree: 1 },
  environment: ENVIRONMENT,
  seed,
  value,
  ...changes,
});
const results = (parts: Partial<Results<string>>) => ({ problems: [], measurements: [], notRun: [], ...parts });
const old = results({ measurements: [measured(1, "a"), measured(2, "b"), measured(1, "c", { labels: { M: 8 } })] });
const valuesAfter = (fresh: Measurement<string>) =>
  mergeResults(old, results({ measurements: [fresh] })).measurements.map(({ value }) => value);

it("keeps a cell's other seeds when they were measured in the same way", () => {
  expect(valuesAfter(measured(1, "new"))).toEqual(["new", "b", "c"]);
});

it("drops them when the settings or the code changed", () => {
  expect(valuesAfter(measured(1, "new", { settings: { degree: 2 } }))).toEqual(["new", "c"]);
  expect(valuesAfter(measured(1, "new", { environment: { ...ENVIRONMENT, code: "other" } }))).toEqual(["new", "c"]);
});

it("never lists a measured matrix as not run, and forgets a name that was tried once", () => {
  const present = results({ problems: [{ ...PAPER_MATRICES[0], id: "p", hash: "", trace: 0, frobenius: 0 }] });
  const absent = results({ notRun: ["SiH4", "SiO", "typo"].map((matrix) => ({ matrix, reason: "" })) });
  expect(mergeResults(present, absent).notRun.map(({ matrix }) => matrix)).toEqual(["SiO", "typo"]);
  expect(mergeResults(absent, present).notRun.map(({ matrix }) => matrix)).toEqual(["SiO"]);
});
