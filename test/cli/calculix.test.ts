import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { range } from "../support/known-spectra.ts";
import { cjss, scratch } from "./run.ts";

const isOptional = process.env.CJSS_REQUIRE_DATA !== "1";
const [LENGTH, WIDTH, HEIGHT] = [16, 2, 3];
const node = (i: number, j: number, k: number) => 1 + (i * (WIDTH + 1) + j) * (HEIGHT + 1) + k;
const grid = (a: number, b: number, c: number) =>
  range(a).flatMap((i) => range(b).flatMap((j) => range(c).map((k) => [i, j, k])));

/** A steel cantilever of bricks, in mm, t and s. */
function deck(frequencyCard: string) {
  const nodes = grid(LENGTH + 1, WIDTH + 1, HEIGHT + 1).map(([i, j, k]) => [node(i, j, k), 10 * i, 6 * j, 7 * k]);
  const bricks = grid(LENGTH, WIDTH, HEIGHT).map(([i, j, k], e) => [
    e + 1,
    ...[k, k + 1].flatMap((z) => [node(i, j, z), node(i + 1, j, z), node(i + 1, j + 1, z), node(i, j + 1, z)]),
  ]);
  const clamped = grid(1, WIDTH + 1, HEIGHT + 1).map(([i, j, k]) => [node(i, j, k), 1, 3]);
  const material = [
    "*MATERIAL, NAME=STEEL",
    "*ELASTIC",
    "210000, 0.3",
    "*DENSITY",
    "7.8e-9",
    "*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL",
  ];
  return [
    "*NODE",
    ...nodes,
    "*ELEMENT, TYPE=C3D8, ELSET=ALL",
    ...bricks,
    "*BOUNDARY",
    ...clamped,
    ...material,
    "*STEP",
    frequencyCard,
    "*END STEP",
    "",
  ].join("\n");
}

test.skipIf(isOptional && spawnSync("ccx", ["-v"]).error)("CalculiX's matrices give its own frequencies", async () => {
  const cwd = scratch();
  for (const [job, card] of [
    ["own", "*FREQUENCY\n10"],
    ["beam", "*FREQUENCY, SOLVER=MATRIXSTORAGE"],
  ]) {
    writeFileSync(join(cwd, `${job}.inp`), deck(card));
    execFileSync("ccx", [job], { cwd });
  }
  const rows = readFileSync(join(cwd, "own.dat"), "utf8").match(/^ +\d+( +\S+E\S+){4} *$/gm) ?? [];
  const theirs = rows.map((row) => Number(row.trim().split(/ +/)[3]));
  const { frequencies } = JSON.parse(
    (await cjss("solve beam.sti --mass beam.mas --lowest 10 --hertz --json", { cwd })).stdout,
  );
  // CalculiX prints seven digits.
  expect(frequencies.map((value, i) => value / theirs[i])).toEqual(range(10).map(() => expect.closeTo(1, 6)));
});
