import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { inChunks, read, readDense, refusal, SAMPLE, SAMPLE_TEXT } from "./support.ts";

const file = (kind: string, ...lines: string[]) => [`%%MatrixMarket matrix ${kind}`, ...lines, ""].join("\n");
const general = (...lines: string[]) => file("coordinate real general", ...lines);
const symmetric = (...lines: string[]) => file("coordinate real symmetric", ...lines);
const diagonal = (fields: string[]) =>
  general(
    `${fields.length} ${fields.length} ${fields.length}`,
    fields.map((x, k) => `${k + 1} ${k + 1} ${x}`).join("\n"),
  );

describe("kinds of Matrix Market file", () => {
  const lowerTriangle = SAMPLE.flatMap((row, k) => row.slice(k)).map(String);
  const entries = SAMPLE.flatMap((row, i) => row.map((value, j) => `${i + 1} ${j + 1} ${value}`));

  it.each([
    ["lower triangle", SAMPLE_TEXT],
    ["upper triangle", SAMPLE_TEXT.replace(/^(\d) (\d)/gm, "$2 $1")],
    ["entries from either triangle", SAMPLE_TEXT.replace("4 1 0.25", "1 4 0.25")],
    ["real hermitian", SAMPLE_TEXT.replace("symmetric", "hermitian")],
    ["general, with stored zeros", general("4 4 16", ...entries)],
    [
      "duplicates",
      SAMPLE_TEXT.replace("4 4 6", "4 4 8\n2 1 -1\n2 2 500").replace("-1.5", "-.5").replace("1500", "1e3"),
    ],
    ["general array", file("array real general", "4 4", ...SAMPLE.flat().map(String))],
    ["general array in lines", file("array real general", "4 4", ...SAMPLE.map((row) => row.join(" ")))],
    ["symmetric array", file("array real symmetric", "4 4", ...lowerTriangle)],
  ])("%s", async (_, text) => {
    const warnings: string[] = [];
    expect(await readDense(text, warnings)).toEqual(SAMPLE);
    expect((await read(text)).values).toHaveLength(9);
    expect(warnings).toEqual([]);
  });

  it("reads patterns, integers past 2³¹ and a matrix without entries", async () => {
    expect((await readDense(file("coordinate pattern symmetric", "2 2 1", "2 1"))).flat()).toEqual([0, 1, 1, 0]);
    expect(await readDense(file("coordinate integer general", "1 1 1", "1 1 -5000000001"))).toEqual([[-5000000001]]);
    expect((await readDense(symmetric("2 2 0"))).flat()).toEqual([0, 0, 0, 0]);
  });

  it("averages a matrix that is symmetric to rounding, and says so", async () => {
    const warnings: string[] = [];
    const dense = await readDense(general("2 2 2", "1 2 1", "2 1 1.0000000000000004"), warnings);
    expect(dense.flat()).toEqual([0, 1 + 2 ** -52, 1 + 2 ** -52, 0]);
    expect(warnings).toEqual([expect.stringMatching(/^file: .*symmetric only to rounding/)]);
  });

  it("does not double a matrix that is marked symmetric and stored whole", async () => {
    const warnings: string[] = [];
    expect(await readDense(symmetric("4 4 16", ...entries), warnings)).toEqual(SAMPLE);
    expect(warnings).toEqual([expect.stringContaining("both triangles")]);
  });
});

describe("files as people save them", () => {
  const utf16 = (text: string) => Buffer.from(text, "utf16le");
  const variants: [string, string | Buffer][] = [
    ["byte-order mark", `\ufeff${SAMPLE_TEXT}`],
    ["UTF-16 LE", utf16(`\ufeff${SAMPLE_TEXT.replaceAll("\n", "\r\n")}`)],
    ["UTF-16 BE", utf16(`\ufeff${SAMPLE_TEXT}`).swap16()],
    ["UTF-16 without a mark", utf16(SAMPLE_TEXT)],
    ["CRLF", SAMPLE_TEXT.replaceAll("\n", "\r\n")],
    ["CR", SAMPLE_TEXT.replaceAll("\n", "\r")],
    ["tabs", SAMPLE_TEXT.replaceAll(" ", "\t")],
    ["no-break spaces", SAMPLE_TEXT.replaceAll(" ", "\u00a0")],
    ["no-break spaces in Latin-1", Buffer.from(SAMPLE_TEXT.replaceAll(" ", "\u00a0"), "latin1")],
    ["blank and indented lines", `\n  ${SAMPLE_TEXT.replaceAll("\n", " \n\n \t\n  ")}`],
    ["upper case", SAMPLE_TEXT.toUpperCase()],
    ["lower case", SAMPLE_TEXT.toLowerCase()],
    ["Latin-1 comment", Buffer.from(SAMPLE_TEXT.replace("a comment", "Müller \x85 ±"), "latin1")],
    ["comments among the entries", SAMPLE_TEXT.replace("3 2 2", "% next\n3 2 2 % coupling")],
    ["one percent sign", SAMPLE_TEXT.slice(1)],
    ["no last line end", SAMPLE_TEXT.trimEnd()],
    ["DOS end mark", `${SAMPLE_TEXT}\x1a`],
    ["Fortran numbers", SAMPLE_TEXT.replace("1500", "1.5D+03").replace("0.25", ".25").replace("3 2 2", "3 2 +2.")],
    ["indices as reals", SAMPLE_TEXT.replace("3 2 2", "3.000e+00 2.0 2")],
    ["typographic minus", SAMPLE_TEXT.replaceAll("-", "−")],
  ];
  it.each(variants)("%s", async (_, content) => {
    expect(await readDense(content)).toEqual(SAMPLE);
  });

  it.each(["\n", "\r\n", "\r", "\r\r\n"])("counts lines that end in %j wherever the chunks are cut", async (end) => {
    const text = general("1 1 1000", ...new Array(999).fill("1 1 0.25"), "1 1 x").replaceAll("\n", end);
    for (const length of [1, 7, 4099]) {
      expect(await refusal(inChunks(Buffer.from(text), length))).toBe('file, line 1002: "x" is not a number.');
    }
  });
});

describe("numbers", () => {
  it("are rounded exactly as JavaScript rounds them", async () => {
    const digits = (maxLength: number) => fc.string({ unit: fc.constantFrom(..."0123456789"), maxLength, size: "max" });
    const double = fc.double({ noNaN: true, min: -1e308, max: 1e308 });
    const written = fc.oneof(
      double.map(String),
      fc.tuple(double, fc.integer({ min: 0, max: 45 })).map(([value, places]) => value.toExponential(places)),
      fc.tuple(digits(20), digits(24), fc.integer({ min: -320, max: 280 })).map(([a, b, e]) => `${a}.${b}1E${e}`),
      // Halfway between two doubles, and just beside it.
      fc
        .tuple(fc.bigInt(2n ** 52n, 2n ** 53n), fc.constantFrom("5", "500000000000000001", "499999999999999999"))
        .map(([whole, fraction]) => `${whole}.${fraction}`),
    );
    const fields = fc.sample(written, { numRuns: 20_000, seed: 1 }).filter((field) => Number(field) !== 0);
    const { values } = await read(diagonal(fields));
    expect(fields.filter((field, k) => values[k] !== Number(field))).toEqual([]);
  });

  it("may have any of Fortran's exponents", async () => {
    const { values } = await read(diagonal(["1.5d3", "1.2345678901234568D-300", "0.15-102", "2.5Q+01", "12.", "-.45"]));
    expect([...values]).toEqual([1500, 1.2345678901234568e-300, 0.15e-102, 25, 12, -0.45]);
  });

  it.each(["1.5x", "0x10", "1e", "1e+", "1.2.3", "-", ".", "1_000", "1-2", "--1", "1/2", "e5"])(
    "exclude %s",
    async (x) => {
      expect(await refusal(diagonal([x]))).toBe(`file, line 3: "${x}" is not a number.`);
    },
  );
});

it.each([
  [symmetric("2 2 2", "1 1 1"), /line 3: Too few entries.* 2, .* after 1/],
  [symmetric("2 2 1", "1 1 1", "2 2 1"), /line 4: Too many entries/],
  [file("array real general", "2 2", "1", "0", "0"), /line 5: Too few entries/],
  [file("array real symmetric", "2 2", "1", "0", "0", "1"), /line 6: Too many entries/],
  [file("array real symmetric", "2 2", "1", "0 1"), /line 4: .*one value a line/],
  [symmetric("2 2 1", "3 1 1"), /line 3: Index 3 is out of range/],
  [symmetric("2 2 1", "1 4294967297 1"), /line 3: Index 4294967297 is out of range/],
  [symmetric("2 2 1", "0 0 1"), /line 3: .*start from 1/],
  [symmetric("2 2 1", "1.5 1 1"), /line 3: Index 1.5 is not a whole number/],
  [diagonal(["NaN"]), /line 3: .*finite/],
  [diagonal(["-Inf"]), /line 3: .*finite/],
  [diagonal(["1e999"]), /line 3: .*finite/],
  [symmetric("1 1 2", "1 1 1e308", "1 1 1e308"), /Entry \(1, 1\) is Infinity/],
  [diagonal(["1,5"]), /line 3: "1,5" .*decimal comma/],
  [diagonal(["1 2"]), /line 3: Expected "row column value"/],
  [diagonal([""]), /line 3: Expected "row column value"/],
  [file("coordinate pattern general", "1 1 1", "1 1 5"), /line 3: .*pattern/],
  [general("2 3 0"), /line 2: .*2 × 3, not square/],
  [general("0 0 0"), /line 2: .*at least 1/],
  [general("2 2"), /line 2: Expected the size line/],
  [general("% nothing"), /ends before its size line/],
  [general("2 2 2", "1 2 1", "2 1 1.001"), /not symmetric: entry \(1, 2\) is 1 but entry \(2, 1\) is 1.001/],
  [general("2 2 1", "2 1 1"), /entry \(2, 1\) is 1 but entry \(1, 2\) is 0. Only one triangle/],
  [symmetric("2 2 2", "1 2 1", "2 1 3"), /stores both entry \(2, 1\) and entry \(1, 2\)/],
  [file("coordinate real skew-symmetric", "2 2 0"), /line 1: .*skew/],
  [file("coordinate complex symmetric", "2 2 1\n2 1 1 1"), /complex symmetric, not Hermitian/],
  [file("coordinate complex hermitian", "2 2 1\n1 1 1 1"), /not Hermitian: entry \(1, 1\) is 1 \+ 1i/],
  [file("coordinate complex hermitian", "2 2 1\n1 1 1"), /line 3: .*real imaginary/],
  [file("coordinate real symetric", "2 2 0"), /line 1: .*Did you mean "symmetric"/],
  [file("coordinate real", "2 2 0"), /line 1: .*ends where it needs general or symmetric/],
  [symmetric("2000000000 2000000000 1", "1 1 1"), /line 2: .*2,000,000,000 rows; the limit/],
  [symmetric("30000000 30000000 1", "1 1 1"), /limit on empty rows/],
  [symmetric("9 9 5000000000"), /line 2: .*entries; the limit/],
  ["2 2 1\n1 1 1\n", /line 1: .*%%MatrixMarket/],
])("refuses %j", async (text, message) => {
  expect(await refusal(text)).toMatch(message);
});
