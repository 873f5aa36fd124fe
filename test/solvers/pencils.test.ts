import { describe, expect, test } from "vitest";
import { countEigenvalues, densityOfStates, solve } from "../../index.ts";
import { METHODS } from "../support/expect-eigenpairs.ts";
import { solveAndJudge } from "../support/judge.ts";
import { bar, rotatedPencil } from "../support/known-pencils.ts";
import { diagonal, evenly, pathLaplacian, range, repeat, symmetric } from "../support/known-spectra.ts";

const ROUNDING = 2e-14;
const values = evenly(420, -1, 1);
const masses = values.map((_, i) => 0.6 + 0.4 * Math.sin(i));
const definite = rotatedPencil(values, masses);
const singular = rotatedPencil(
  values,
  masses.map((mass, i) => (i % 3 ? mass : 0)),
);
const between = ({ spectrum }, a, b) => spectrum.filter((value) => a <= value && value <= b).length;

describe.each(METHODS)("%s", (method) => {
  test.each([[[0.1, 0.2]], [{ lowest: 8 }]])("solves %j with a definite mass", async (selection) => {
    const result = await solveAndJudge(definite, selection, { method }, ROUNDING);
    if (method !== "auto") expect(result.method).toBe(method);
  });
});

test("a lumped mass needs no factorisation, and a consistent one does", async () => {
  const [lumped, consistent] = [true, false].map((isLumped) =>
    bar(repeat(200, 1), masses.slice(0, 200), { ground: 1, lumped: isLumped }),
  );
  expect((await solveAndJudge(lumped, [1, 1.5], { productsOnly: true })).work.factorisations).toBeUndefined();
  await expect(solveAndJudge(consistent, [1, 1.5], { productsOnly: true })).rejects.toThrow(
    /not diagonal must be factorised/,
  );
});

describe.each(["native", "portable"] as const)("on the %s back end", (backend) => {
  const options = { backend, onWarning: () => undefined };

  test.each([[[-0.3, -0.1]], [{ lowest: 9 }], [{ highest: 9 }], [{ nearest: 0, count: 9 }]])(
    "a singular mass gives %j",
    async (selection) => {
      expect(await solveAndJudge(singular, selection, options, ROUNDING)).toMatchObject({ checkedBy: "inertia" });
    },
  );

  test("a free bar has one rigid mode, and frequencies in hertz", async () => {
    const free = bar(repeat(500, 2e11), repeat(500, 7800));
    const { eigenvalues } = await solveAndJudge(free, { lowest: 4 }, options);
    const { frequencies } = await solve(free.matrix, [0, 16], { ...options, mass: free.mass, hertz: true });
    expect(frequencies).toEqual([
      0,
      ...eigenvalues.slice(1).map((value) => expect.closeTo(Math.sqrt(value) / (2 * Math.PI), 8)),
    ]);
    expect(frequencies[1]).toBeCloseTo(Math.sqrt(2e11 / 7800) / 1000, 3);
  });
});

test("infinite eigenvalues are never returned", async () => {
  const { eigenvalues } = await solveAndJudge(
    singular,
    [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY],
    {},
    ROUNDING,
  );
  expect(eigenvalues).toHaveLength(280);
  await expect(solveAndJudge(singular, { highest: 281 })).rejects.toThrow(/only 280 finite eigenvalues/);
});

test.each([
  ["definite", definite],
  ["singular", singular],
])("a %s mass is taken by slices, counts and densities", async (_, known) => {
  const { matrix, mass } = known;
  expect((await solveAndJudge(known, [-0.5, 0.1], { slices: 3 }, ROUNDING)).slices).toBe(3);
  const due = between(known, -0.5, 0.1);
  expect(await countEigenvalues(matrix, [-0.5, 0.1], { mass, exact: true })).toMatchObject({
    count: due,
    standardError: 0,
  });
  const { count, standardError } = await countEigenvalues(matrix, [-0.5, 0.1], { mass });
  expect(Math.abs(count - due)).toBeLessThanOrEqual(4 * standardError);
  const { counts } = await densityOfStates(matrix, { mass, interval: [-0.5, 0.1], bins: 3 });
  expect(Math.abs(counts[0] - between(known, -0.5, -0.3))).toBeLessThan(5);
});

test("an exact count includes the eigenvalues on its ends", async () => {
  const { matrix } = diagonal([...repeat(5, 0), ...range(100)]);
  const counts = [
    [0, 0],
    [0, 3],
    [0.5, 2.5],
    [99, Number.POSITIVE_INFINITY],
  ].map((ends) => countEigenvalues(matrix, ends, { exact: true }));
  expect((await Promise.all(counts)).map(({ count }) => count)).toEqual([6, 9, 2, 1]);
});

const path = pathLaplacian(3).matrix;
test.each([
  ["another order", diagonal([1, 1]).matrix, /mass matrix has order 2, but the stiffness matrix has order 3/],
  ["a negative diagonal", diagonal([1, -1, 1]).matrix, /mass matrix is indefinite.*entry 2/],
  [
    "a negative pivot",
    symmetric(3, [
      [0, 0, 1],
      [1, 1, 1],
      [2, 2, 1],
      [1, 0, 2],
    ]),
    /mass matrix is indefinite/,
  ],
  ["no entries", symmetric(3, []), /mass matrix is zero/],
  ["no symmetry", { size: 3, rows: [0, 1], columns: [0, 0], values: [1, 1] }, /In the mass matrix: .*symmetric/],
  ["no entries stored", { size: 3, apply: (x, y) => y.set(x) }, /must be stored/],
])("a mass with %s is refused by name", async (_, mass, message) => {
  await expect(solve(path, { lowest: 1 }, { mass })).rejects.toThrow(message);
});

test("ruling out a null vector of both K and M takes no factorisation of its own", async () => {
  const { matrix } = pathLaplacian(400);
  const counts = [];
  for (const first of [1, 0]) {
    const mass = diagonal([first, ...repeat(399, 1)]).matrix;
    counts.push((await solve(matrix, [1.01, 1.1], { mass, method: "shift-invert" })).work.factorisations);
  }
  expect(counts).toEqual([3, 3]);
});

test("a polynomial method refuses a singular mass, and names the one that takes it", async () => {
  await expect(solveAndJudge(singular, [0, 1], { method: "cj" })).rejects.toThrow(/singular.*"shift-invert"/);
});
