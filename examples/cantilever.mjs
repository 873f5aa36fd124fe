/**
 * Writes K.mtx and M.mtx for a steel cantilever, 1 m long and 20 mm square, from 100 Euler–Bernoulli elements. Each node has
 * a deflection and a rotation. With a number as its argument, a spring of that stiffness ties two nodes together.
 */
import { writeFileSync } from "node:fs";

const ELEMENTS = 100;
const h = 1 / ELEMENTS;
const bending = (210e9 * 0.02 ** 4) / 12 / h ** 3;
const weight = (7850 * 0.02 ** 2 * h) / 420;

/** The lower triangles of an element's matrices, without their factors. */
const STIFFNESS = [[12], [6 * h, 4 * h * h], [-12, -6 * h, 12], [6 * h, 2 * h * h, -6 * h, 4 * h * h]];
const MASS = [[156], [22 * h, 4 * h * h], [54, 13 * h, 156], [-13 * h, -3 * h * h, -22 * h, 4 * h * h]];

/** Rows count from 1. The clamped node would have the rows −1 and 0, so they are left out. */
function assemble(element, factor) {
  const entries = [];
  for (let first = -1; first < 2 * ELEMENTS - 1; first += 2) {
    for (const [i, row] of element.entries()) {
      for (const [j, value] of row.entries()) if (first + j > 0) entries.push([first + i, first + j, factor * value]);
    }
  }
  return entries;
}

/** Entries that share a place are summed when the file is read. */
function write(path, entries) {
  const header = [
    "%%MatrixMarket matrix coordinate real symmetric",
    `${2 * ELEMENTS} ${2 * ELEMENTS} ${entries.length}`,
  ];
  writeFileSync(path, `${[...header, ...entries.map((entry) => entry.join(" "))].join("\n")}\n`);
}

const spring = Number(process.argv[2] ?? 0);
const tie = [
  [99, 99, spring],
  [101, 101, spring],
  [101, 99, -spring],
];
write("K.mtx", [...assemble(STIFFNESS, bending), ...(spring ? tie : [])]);
write("M.mtx", assemble(MASS, weight));
