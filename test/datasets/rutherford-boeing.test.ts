import { expect, it } from "vitest";
import { fixture, readDense, refusal, SAMPLE } from "./support.ts";

const SPACED = `A sample                                                                SAMPLE
             4             1             1             2
rsa                        4             4             6             0
(16I5)          (16I5)          (4E15.7)
    1    4    6    6    7
    1    2    4    2    3    4
  0.4000000E+01 -0.1500000E+01  0.2500000E+00  0.1500000E+04
  0.2000000E+01 -0.1250000E+00
`;

const TOUCHING = `
             5             1             2             2             1
RSA                        4             4             6             0
(5I1)           (4I1)           (1P,3D10.3)         (3D10.3)
F                          1             0
14667
1242
34
 4.000D 00-1.500D+00 2.500D-01
 1.500D+03 2.000D+00-1.250D-01
 1.000D+00 1.000D+00 1.000D+00
`;

it.each([
  ["fields apart", SPACED],
  ["touching fields, a blank title and right-hand sides", TOUCHING],
  ["indented touching fields", TOUCHING.replaceAll("\n", "\n   ")],
  ["tabs and CRLF", SPACED.replace(/ +/g, "\t").replaceAll("\n", "\r\n")],
  ["blank lines", SPACED.replaceAll("\n", "\n\n")],
  ["UTF-16", Buffer.from(`\ufeff${SPACED}`, "utf16le")],
  ["a title that looks like the type line", SPACED.replace("A sample", "rua 1 2 3")],
  ["SciPy's narrow fields", fixture("scipy.rua")],
])("reads %s", async (_, content) => {
  expect(await readDense(content)).toEqual(SAMPLE);
});

it("reads a pattern", async () => {
  const pattern = SPACED.replace("rsa", "psa").replace("(4E15.7)", "").split("\n").slice(0, 6).join("\n");
  expect(await readDense(pattern)).toEqual(SAMPLE.map((row) => row.map((value) => Number(value !== 0))));
});

it.each([
  ["rsa", "csa", /values/],
  ["rsa", "rza", /line 3: .*skew/],
  ["rsa", "rse", /line 3: .*finite elements/],
  ["rsa", "rua", /not symmetric: entry \(2, 1\)/],
  [/rsa +4/, "rra 5", /line 3: .*5 × 4, not square/],
  ["(4E15.7)", "(4X)", /line 4: Expected Fortran formats/],
  ["1    4    6", "0    4    6", /line 5: Pointer 1 is 0/],
  ["6    6    7", "6    5    7", /line 5: Pointer 4 is 5/],
  ["6    6    7", "6    6    6", /line 5: Pointer 5 is 6/],
  ["3    4\n", "3    5\n", /line 6: Index 5 is out of range/],
  ["0.2000000E+01", "NaN", /line 8: .*finite/],
  ["0.2000000E+01", "0,2000000E+01", /line 8: .*decimal comma/],
  ["0.2000000E+01", "            2", /line 8: .*read "2" differently/],
  [" -0.1250000E+00", "", /line 8: Expected 2 values/],
  [/ {2}0.2000000E.*\n/, "", /line 7: Too few values/],
  [/$/, "  0.1E+01\n", /line 9: Too many entries/],
])("refuses %s changed to %j", async (from, to, message) => {
  expect(await refusal(SPACED.replace(from, to))).toMatch(message);
});
