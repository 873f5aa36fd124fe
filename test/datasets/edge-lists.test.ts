import { describe, expect, it } from "vitest";
import { readGeneralMatrix, readMatrix } from "../../index.ts";
import { messageOf, toDense } from "./support.ts";

async function read(text: string | Buffer, options = {}) {
  const warnings = [];
  const { matrix, ...rest } = await readMatrix(Buffer.from(text), { ...options, onWarning: (w) => warnings.push(w) });
  return { ...rest, rows: toDense(matrix), imaginary: matrix.imaginary, warnings: warnings.join("\n") };
}

const path = (first, second) => [
  [0, first, 0],
  [first, 0, second],
  [0, second, 0],
];

describe.each([{}, { readAs: "graph" }])("with the options %j", (options) => {
  it.each([
    ["NetworkX", "1 2 {'weight': 2}\n2 5 {'weight': 0.5}\n"],
    [
      "NetworkX with other attributes",
      `1 2 {'a': {'weight': 9}, 'b': "it's # {, 'weight': 7", 'weight': 2}\n2 5 {'weight': np.float64(0.5)}\n`,
    ],
    ["NetworkX with commas", "1,2,{'weight': 2, 'a': 1}\n2,5,{'a': [1, 2], 'weight': 5e-1}\n"],
    ["KONECT", "% asym positive\n% 2 3 3\n1\t2  2 1082008561\n2\t5 .5\t1082123439 \n"],
    ["a header", "source,target,weight\n1,2,2\n2,5,0.5\n"],
    ["a header in another order", "Time;Weight;Target;Source\n7;2;2;1\n8;0.5;5;2\n"],
    ["a header in a comment", "# from to time weight\n1 2 7 2\n2 5 8 0.5\n"],
    ["Gephi", 'Source,Target,Type,Id,Label,timeset,Weight\n1,2,Undirected,0,,,2\n2,5,Undirected,1,"a, ""b""",,0.5\n'],
    ["pandas", ",source,target,weight\n0,1,2,2.0\n1,2.0,5,0.5\n"],
    ["R", '"from" "to" "weight"\n"1" 1 2 2\n"2" 2 5e+00 0.5\n'],
    ["tabs with empty cells", "src\tdst\tnote\tweight\n1\t2\t\t2\n2\t5\tx y\t0.5\n"],
    ["trailing separators and empty rows", "source,target,weight,\r\n1,2,2,\r\n,,,\r\n2,5,0.5,\r\n"],
    ["a title and a repeated header", "My graph,,\nfrom,to,km\n1,2,2\nfrom,to,km\n2,5,0.5\n"],
  ])("reads the weights of %s", async (_, text) => {
    expect(await read(text, options)).toMatchObject({ rows: path(2, 0.5), labels: [1, 2, 5], imaginary: undefined });
  });

  it.each([
    "1 2 {}\n2 5 {'color': 'red'}\n",
    "1,2,\n2,5,\n",
    "1,2\t\n2,5\t\n",
    "1 2#c\n2 5 %c\n",
    '"1,2"\n"2,5"\n',
    "id,friend\n1,2\n2,5\n",
    "from to time\n1 2 2020-01-13 10:00\n2 5 2020-01-14 11:00\n",
    "source,target,timestamp\n1,2,1082008561\n2,5,1082123439\n",
    "% sym unweighted\n1 2 1082008561\n2 5 1082123439\n",
  ])("finds no weights in %j", async (text) => {
    expect(await read(text, options)).toMatchObject({ rows: path(1, 1), labels: [1, 2, 5] });
  });

  it.each([
    ["a b\nb c\n", ["a", "b", "c"]],
    ["node1 node2\nnode2 node3\n", ["node1", "node2", "node3"]],
    ["source,target\nsink,source\nsource,target1\n", ["sink", "source", "target1"]],
    ["u v\nv w\n", ["u", "v", "w"]],
    ["source,target\n007,1e3\n1e3,7\n", ["007", "1e3", "7"]],
    ["1 1.0\n1.0 a\n", ["1", "1.0", "a"]],
    [
      "9007199254740992 9007199254740993\n9007199254740993 9007199254740994\n",
      [2, 3, 4].map((k) => `900719925474099${k}`),
    ],
    ["50% C# # a comment\nC# voilà\n", ["50%", "C#", "voilà"]],
    ["(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", ["(0, 0)", "(0, 1)", "(1, 1)"]],
    ["Doe, J\tNew York\nNew York\t£5\n", ["Doe, J", "New York", "£5"]],
    ['from,to\n"=A1,""x""",Flat #3\nFlat #3,北京\n', ['=A1,"x"', "Flat #3", "北京"]],
    ["protein1 protein2 combined_score\np q 1\nq r 1\n", ["p", "q", "r"]],
  ])("keeps the names in %j", async (text, names) => {
    const { labels, ...result } = await read(text, options);
    expect([result.names, labels, result.rows]).toEqual([names, undefined, path(1, 1)]);
  });

  it("keeps the two sides of a bipartite file apart", async () => {
    const { rows, names } = await read("% bip posweighted\n1 1 2 99\n10 1 3 99\n2 2 4 99\n", options);
    expect(names).toEqual(["left 1", "left 2", "left 10", "right 1", "right 2"]);
    expect(rows.slice(3)).toEqual([
      [2, 0, 3, 0, 0],
      [0, 4, 0, 0, 0],
    ]);
  });
});

it("gives numbers with leading zeros as labels and as names", async () => {
  expect(await read("007 010\n010 9\n")).toMatchObject({ labels: [7, 9, 10], names: ["007", "9", "010"] });
  expect((await read("007 010\n", { mass: Buffer.from("010 010 3\n") })).mass.rowPointers).toEqual(
    Int32Array.of(0, 0, 1),
  );
});

it("reads a name in Latin-1", async () => {
  expect((await read(Buffer.from("a Zürich\nZürich b\n", "latin1"))).names).toEqual(["Zürich", "a", "b"]);
});

it("gives a bipartite file as a rectangular matrix for singular values", async () => {
  const { matrix } = await readGeneralMatrix(Buffer.from("% bip unweighted\n1 1 \n1 3 \n2 2 \n"));
  expect([matrix.shape, [...matrix.columnIndices]]).toEqual([
    [2, 3],
    [0, 2, 1],
  ]);
});

it("reads a fourth column as a time or as an imaginary part, as it is told", async () => {
  const text = "1 2 2 7\n2 3 0.5 8\n";
  expect(await read(text, { readAs: "graph" })).toMatchObject({ rows: path(2, 0.5), imaginary: undefined });
  expect([...(await read(text, { readAs: "matrix" })).imaginary]).toEqual([7, -7, 8, -8]);
  expect([...(await read("im,re,col,row\n7,2,2,1\n")).imaginary]).toEqual([7, -7]);
  expect((await read(`row col value time\n${text}`, { readAs: "matrix" })).imaginary).toBeUndefined();
});

it("matches a mass to the names of a graph", async () => {
  const { mass } = await read("b c\na b\n", { mass: Buffer.from("c c 3\na a 1\n") });
  expect(toDense(mass).map((row, k) => row[k])).toEqual([1, 0, 3]);
  expect(await messageOf(read("b c\na b\n", { mass: Buffer.from("d d 3\nd d 3\n") }))).toMatch(
    /"d", which is no vertex/,
  );
});

it.each([
  ["1 2\n2 3\nTotal 2\n", /Line 3 has "Total" among numbers/],
  ["boss,worker\nann,bob\n", /Line 1, "boss,worker", is read as an edge/],
  ["a b\n#tag a\nb c\n", /Line 2, "#tag a", is skipped as a comment/],
  ["source,target,year,weight\n1,2,1999,3\n", /"source", "target", "weight", not "year"/],
])("warns of what is doubtful in %j", async (text, warning) => {
  expect((await read(text)).warnings).toMatch(warning);
});

it.each([
  ["1 2 1 1082008561\n2 3 1 1082123439\n", /may be a time.*--read-as graph/],
  ["1 1 1 5\n2 3 1 6\n", /may be a time/],
  ["source,target,km,hours\n1,2,3,4\n", /may be "km" or "hours"/],
  ["source,target,weight,value\n1,2,3,4\n", /"weight" and "value" mean the same/],
  ["source,target,weight\n1,2,\n2,3,1\n", /line 2: .*empty field/],
  ["source,target,weight\n1,2,2,5\n2,3,1\n", /line 2: Expected "source target weight"/],
  ["source,target\na,b\n,b\n", /line 3: .*empty field/],
  ['source,target\na,"b\nc"\n', /line 2: The quotes/],
  ["a b {}\nNew York b {}\n", /line 2: .*A name with blanks/],
  ["1 2 {'weight': None}\n", /line 1: The weight "None" is not a number/],
  ["1 2 {'weight': 2}\n2 3 {'weight': 1", /line 2: .*cut short/],
  ["1 1 50%\n", /"50%" is not a number/],
  ["1 1 1.#INF\n", /must be finite/],
  ["a b 1\nb a 2\n", /between "a" and "b" is given with different weights/],
  ["source,target\n", /line 1: .*no entries/],
  [`${"1 2\n".repeat(2000)}2 3\0\0\n`, /line 2001: .*damaged/],
  ["Not found\n", /not recognised/],
])("refuses faulty file %#", async (text, message) => {
  expect(await messageOf(read(text))).toMatch(message);
});
