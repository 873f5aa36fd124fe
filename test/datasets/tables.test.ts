import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadGeneralMatrix, loadMatrix, solve } from "../../index.ts";
import { formatPath, hasRealData } from "../support/shared-data.ts";
import { messageOf, read, readDense, refusal, SAMPLE, temporaryFolder, toDense } from "./support.ts";

const entries = SAMPLE.flatMap((row, i) => row.flatMap((value, j) => (value ? [[i, j, value]] : [])));
const lines = (keeps, format) =>
  entries
    .filter(([i, j]) => keeps(i, j))
    .map(([i, j, value]) => `${format(i, j, value)}\n`)
    .join("");

function files(...texts: string[]) {
  const folder = temporaryFolder();
  return texts.map((text, k) => {
    writeFileSync(join(folder, `${k}.txt`), text);
    return join(folder, `${k}.txt`);
  });
}

it.each([
  [
    "the upper triangle",
    lines(
      (i, j) => i <= j,
      (i, j, x) => `${i + 1} ${j + 1} ${x}`,
    ),
    /counting from 1.*--read-as graph or --index-base 0/,
  ],
  [
    "both, with commas and a header",
    `row,col,value\n${lines(
      () => true,
      (i, j, x) => `${i}, ${j},${x}`,
    )}`,
    /counting from 0.*--read-as graph\.$/,
  ],
  [
    "indices as reals",
    lines(
      (i, j) => i >= j,
      (i, j, x) => [i + 1, j + 1, x].map((n) => n.toExponential(7)).join("\t"),
    ),
    /counting from 1/,
  ],
  [
    "nodes",
    `** c\n${lines(
      (i, j) => i >= j,
      (i, j, x) => `${7 * (i >> 1) - 1},${(i % 2) + 1}, ${7 * (j >> 1) - 1},${(j % 2) + 1}, ${x}`,
    )}`,
    /node dof/,
  ],
])("reads %s, and says how", async (_, text, note) => {
  const warnings = [];
  expect(await readDense(text, warnings)).toEqual(SAMPLE);
  expect(warnings.at(-1)).toMatch(note);
});

it("says nothing where the flags have said it all", async () => {
  const warnings = [];
  const matrix = await read("1 1 5\n", warnings, { readAs: "matrix", indexBase: 0 });
  expect([toDense(matrix).flat(), warnings]).toEqual([[0, 0, 0, 5], []]);
});

it.each([
  ["once", "# c\n10 -3\n10 9007199254740991 2.5\n"],
  ["in both directions", "10 -3\n-3 10\n% c\n10 9007199254740991 2.5\n9007199254740991 10 2.5\n"],
])("reads edges given %s, with any labels", async (_, text) => {
  const { matrix, labels } = await loadMatrix(files(text)[0], { readAs: "graph" });
  expect([toDense(matrix), labels]).toEqual([
    [
      [0, 1, 0],
      [1, 0, 2.5],
      [0, 2.5, 0],
    ],
    [-3, 10, 2 ** 53 - 1],
  ]);
});

it("refuses an edge with two weights, and reads a spreadsheet's quotes and semicolons", async () => {
  expect(await messageOf(read("1 2\n2 1 3\n", [], { readAs: "graph" }))).toMatch(
    /between 1 and 2 is given with different/,
  );
  expect(await readDense('A title\n"i";"j";"x"\n"1";"1";"2.5"\n')).toEqual([[2.5]]);
});

it("reads any square matrix as a graph, and tells when directions are dropped", async () => {
  const warnings = [];
  const text = "%%MatrixMarket matrix coordinate pattern general\n4 4 3\n1 2\n2 1\n3 1\n";
  expect(toDense(await read(text, warnings, { readAs: "graph" }))[0]).toEqual([0, 1, 1, 0]);
  expect(warnings).toEqual([expect.stringMatching(/directions are ignored/)]);
});

it("numbers a mass like its stiffness, though it lacks rows", async () => {
  const [k, m, nodal, nodalMass, larger] = files(
    "0 0 1\n1 1 2\n2 2 3\n",
    "1 1 7\n",
    "5,1,5,1,1\n9,1,9,1,2\n9,2,9,2,3\n",
    "9,1,9,1,7\n",
    "3 3 1\n",
  );
  for (const [stiffness, mass] of [
    [k, m],
    [nodal, nodalMass],
  ]) {
    expect(toDense((await loadMatrix(stiffness, { mass })).mass).flat()).toEqual([0, 0, 0, 0, 7, 0, 0, 0, 0]);
  }
  expect((await loadMatrix(nodal)).labels).toEqual([
    [5, 1],
    [9, 1],
    [9, 2],
  ]);
  expect(await messageOf(loadMatrix(k, { mass: larger }))).toMatch(/index 3, but the stiffness matrix has order 3/);
  expect(await messageOf(loadMatrix(k, { mass: nodalMass }))).toMatch(/cannot be matched/);
});

it("leaves a triangle as it is for singular values", async () => {
  const { matrix } = await loadGeneralMatrix(files("1 1 1\n1 3 2\n2 2 5\n")[0]);
  expect([matrix.shape, [...matrix.values]]).toEqual([
    [2, 3],
    [1, 2, 5],
  ]);
});

it.each([
  ["1 2 1\n2 1 3\n", /not symmetric/],
  ["1 2\n2 1 3\n", /line 2: .*only some edges have weights/],
  ["1,1,\n2,2,3\n", /empty field/],
  ["1,1,#N/A\n2,2,3\n", /empty field/],
  ["1;1;2,5\n", /line 1: .*decimal comma/],
  ["1 1 2,5\n2 2 3,5\n", /decimal comma/],
  ["1 1 2,5\n", /decimal comma/],
  ["1 1 1\n2 2\n", /line 2: Expected "row column value"/],
  ["1.5 1 1\n", /line 1: 1.5 is no index/],
  ["-1 1 1\n", /--read-as graph/],
  ["1 1 nan\n", /line 1: .*finite/],
  ["3 3 2\n1 1 1\n2 2 1\n", /line 1: .*line of sizes/],
  ["1 1 1\n200000000 1 1\n", /empty rows/],
  ["1 2 3 4 5 6\n", /line 1: Expected/],
])("refuses %j", async (text, message) => {
  expect(await refusal(text)).toMatch(message);
});

describe.skipIf(!hasRealData)("exports of Abaqus", () => {
  it.each([
    ["blockC3D8_STIF1.mtx", "blockC3D8_MASS1.mtx", 528],
    ["CAX8R_dyn_outM_STIF2.mtx", "CAX8R_dyn_outM_MASS2.mtx", 16],
  ])("%s is solved with its mass", async (stiffness, massFile, size) => {
    const { matrix, mass } = await loadMatrix(formatPath(stiffness), { mass: formatPath(massFile) });
    expect([matrix.size, (await solve(matrix, { lowest: 8 }, { mass })).status]).toEqual([size, "converged"]);
  });
});
