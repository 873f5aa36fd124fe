/** Complex and rectangular matrices with known values. */
import type { CsrMatrix, GeneralMatrix } from "../../matrix/csr.ts";
import type { KnownPencil } from "./known-pencils.ts";
import { entriesOf, range } from "./known-spectra.ts";

/** DᴴAD for a diagonal D of phases, which keeps the eigenvalues. */
export function withPhases(known: KnownPencil): KnownPencil {
  const turn = (matrix: CsrMatrix): CsrMatrix => {
    const parts = (wave) =>
      Float64Array.from(entriesOf(matrix), ([i, j, x]) => x * wave(3 * (Math.sin(j * j) - Math.sin(i * i))));
    return { ...matrix, values: parts(Math.cos), imaginary: parts(Math.sin) };
  };
  return { ...known, matrix: turn(known.matrix), mass: known.mass && turn(known.mass) };
}

/** A diagonal of these values, with its rows and its columns mixed by plane rotations, each so many times. */
export function withSingularValues(
  values: number[],
  shape: [number, number],
  mixings = 2,
): { matrix: GeneralMatrix; spectrum: number[] } {
  let lines = range(shape[0]).map((i) => new Map(i < values.length ? [[i, values[i]]] : []));
  for (const [round, width] of range(2 * mixings)
    .map((k) => shape[1 - (k % 2)])
    .entries()) {
    const order = range(lines.length).sort((a, b) => Math.sin(a * a + round) - Math.sin(b * b + round));
    for (let k = 0; k + 1 < order.length; k += 2) {
      const [x, y, c, s] = [lines[order[k]], lines[order[k + 1]], Math.cos(k + 1), Math.sin(k + 1)];
      const mix = (a, b) =>
        new Map([...x.keys(), ...y.keys()].map((j) => [j, a * (x.get(j) ?? 0) + b * (y.get(j) ?? 0)]));
      [lines[order[k]], lines[order[k + 1]]] = [mix(c, s), mix(-s, c)];
    }
    const turned = range(width).map(() => new Map<number, number>());
    for (const [i, line] of lines.entries()) for (const [j, value] of line) turned[j].set(i, value);
    lines = turned;
  }
  const rowPointers = new Int32Array(shape[0] + 1);
  for (const [i, line] of lines.entries()) rowPointers[i + 1] = rowPointers[i] + line.size;
  const [columnIndices, entries] = [
    Int32Array.from(lines.flatMap((line) => [...line.keys()])),
    Float64Array.from(lines.flatMap((line) => [...line.values()])),
  ];
  return { matrix: { shape, rowPointers, columnIndices, values: entries }, spectrum: values.toSorted((a, b) => a - b) };
}
