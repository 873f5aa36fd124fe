/** Stiff matrices and pencils whose eigenvalues are known to high relative accuracy, without an eigensolver of ours. */
import type { CsrMatrix } from "../../matrix/csr.ts";
import { type Entry, entriesOf, type Known, range, symmetric, withSpectrum } from "./known-spectra.ts";

export interface KnownPencil extends Known {
  mass?: CsrMatrix;
  /** Of a mass that is ill-conditioned even when scaled. The rounding in XᵀMX grows with it. */
  massCondition?: number;
}

interface Tridiagonal {
  diagonal: number[];
  /** Entry i joins i and i + 1. */
  beside: number[];
}

export const lowerEntries = (matrix: CsrMatrix) => entriesOf(matrix).filter(([i, j]) => j <= i);

function fromTridiagonal({ diagonal, beside }: Tridiagonal): CsrMatrix {
  const entries = [...diagonal.map((x, i): Entry => [i, i, x]), ...beside.map((x, i): Entry => [i + 1, i, x])];
  return symmetric(
    diagonal.length,
    entries.filter(([, , value]) => value !== 0),
  );
}

/** By bisection on Sturm's count, which is exact for entries within a few roundings of the given ones. */
export function tridiagonalPencil(stiffness: Tridiagonal, mass?: Tridiagonal): KnownPencil {
  const size = stiffness.diagonal.length;
  const [k, e] = [stiffness.diagonal, stiffness.beside].map((entries) => Float64Array.from(entries));
  const m = Float64Array.from(mass?.diagonal ?? k.map(() => 1));
  const f = Float64Array.from(mass?.beside ?? e.map(() => 0));
  const below = (shift: number) => {
    let count = 0;
    for (let i = 0, pivot = 1; i < size; i++) {
      const joint = i > 0 ? e[i - 1] - shift * f[i - 1] : 0;
      pivot = k[i] - shift * m[i] - joint * (joint / pivot) || 1e-200;
      if (pivot < 0) count++;
    }
    return count;
  };
  const spectrum: number[] = [];
  const isolate = (low: number, high: number, first: number, last: number) => {
    if (first >= last) return;
    const isWide = low > 0 ? high > 4 * low : high < 0 && low < 4 * high;
    const middle = isWide ? Math.sign(low) * Math.sqrt(low * high) : (low + high) / 2;
    if (middle <= low || middle >= high) return void spectrum.push(...range(last - first).map(() => middle));
    const count = Math.max(first, Math.min(last, below(middle)));
    isolate(low, middle, first, count);
    isolate(middle, high, count, last);
  };
  isolate(-1e60, -1e-60, below(-1e60), below(-1e-60));
  spectrum.push(...range(below(1e-60) - below(-1e-60)).map(() => 0));
  isolate(1e-60, 1e60, below(1e-60), below(1e60));
  return { matrix: fromTridiagonal(stiffness), mass: mass && fromTridiagonal(mass), spectrum };
}

/** tridiag(−1, 2, −1), with the penalty on the diagonal at these rows. */
export function penalisedPath(size: number, penalty: number, rows = [0, size - 1]): KnownPencil {
  const diagonal = range(size).map((i) => (rows.includes(i) ? penalty : 2));
  return tridiagonalPencil({ diagonal, beside: range(size - 1).map(() => -1) });
}

/** A ⊗ I + I ⊗ B: a grid, if both are paths. */
export function kroneckerSum(first: Known, second: Known): Known {
  const [m, n] = [first.matrix.size, second.matrix.size];
  const entries = [
    ...lowerEntries(first.matrix).flatMap(([i, j, x]) => range(n).map((k): Entry => [i * n + k, j * n + k, x])),
    ...lowerEntries(second.matrix).flatMap(([i, j, x]) => range(m).map((k): Entry => [k * n + i, k * n + j, x])),
  ];
  const spectrum = first.spectrum.flatMap((x) => second.spectrum.map((y) => x + y)).sort((a, b) => a - b);
  return { matrix: symmetric(m * n, entries), spectrum };
}

/** D·tridiag(−0.4, ±1, −0.4)·D, with the squares of D as given. */
export function gradedPath(squares: number[]): KnownPencil {
  const beside = squares
    .slice(1)
    .map((square, i) => -0.4 * Math.sqrt(Math.abs(square)) * Math.sqrt(Math.abs(squares[i])));
  return tridiagonalPencil({ diagonal: squares, beside });
}

/** A bar of linear elements. With no ground it is free at both ends. A density of 0 makes the mass singular. */
export function bar(springs: number[], densities: number[], { ground = 0, lumped = false } = {}): KnownPencil {
  const atNodes = (elements: number[], part: number) =>
    range(elements.length + 1).map((i) => part * ((elements[i - 1] ?? 0) + (elements[i] ?? 0)));
  const diagonal = atNodes(springs, 1);
  diagonal[0] += ground;
  return tridiagonalPencil(
    { diagonal, beside: springs.map((spring) => -spring) },
    {
      diagonal: atNodes(densities, lumped ? 1 / 2 : 1 / 3),
      beside: densities.map((density) => (lumped ? 0 : density / 6)),
    },
  );
}

/** K = DQ·diag(λm)·QᵀD and M = DQ·diag(m)·QᵀD. Where m is 0, λ is the entry for K, and the eigenvalue is infinite. */
export function rotatedPencil(values: number[], masses: number[], seed = 1, octaves = 0): KnownPencil {
  const factor = (i: number) => 2 ** Math.round(octaves * Math.sin(i * i));
  const build = (entries: number[]) => {
    const { matrix } = withSpectrum(entries, seed);
    return { ...matrix, values: Float64Array.from(entriesOf(matrix), ([i, j, x]) => factor(i) * x * factor(j)) };
  };
  return {
    matrix: build(values.map((value, i) => value * (masses[i] || 1))),
    mass: build(masses),
    spectrum: values.filter((_, i) => masses[i] > 0).sort((a, b) => a - b),
  };
}

/** The same pencil in other units: row and column i are multiplied by units[i]. */
export function inUnits<Pencil extends KnownPencil>(pencil: Pencil, units: number[]): Pencil {
  const { size } = pencil.matrix;
  const scale = (entries: Entry[]) =>
    symmetric(
      size,
      entries.map(([i, j, x]): Entry => [i, j, units[i] * x * units[j]]),
    );
  const mass = pencil.mass ? lowerEntries(pencil.mass) : range(size).map((i): Entry => [i, i, 1]);
  return { ...pencil, matrix: scale(lowerEntries(pencil.matrix)), mass: scale(mass) };
}

/**
 * K = Bᵀ·diag(λw)·B and M = Bᵀ·diag(w)·B, where row i of B is 1 on the diagonal, followed by `beside[i]`. With short binary
 * fractions throughout, no entry is rounded, so the eigenvalues are exactly the λ. Small weights make M ill-conditioned,
 * and a weight of 0 gives a null vector that K and M share.
 */
export function congruentPencil(values: number[], weights: number[], beside: number[][]): KnownPencil {
  const build = (diagonal: number[]) =>
    symmetric(
      values.length,
      diagonal.flatMap((weight, i) => {
        const row = [1, ...beside[i]].slice(0, values.length - i);
        return row.flatMap((x, p) => row.slice(0, p + 1).map((y, q): Entry => [i + p, i + q, x * weight * y]));
      }),
    );
  return {
    matrix: build(values.map((value, i) => value * weights[i])),
    mass: build(weights),
    spectrum: values.filter((_, i) => weights[i] > 0).sort((a, b) => a - b),
  };
}

/**
 * A chain of springs and masses between two walls. Each of the `ties` holds mass i to mass i + 1 by a multiplier, and may be
 * stated more than once. `unused` rows of zeros come last. The eigenvalues are those of the chain with the tied masses merged.
 */
export function tiedChain(springs: number[], masses: number[], ties: number[], unused = 0): KnownPencil {
  const size = masses.length + ties.length + unused;
  const entries = [
    ...masses.map((_, i): Entry => [i, i, springs[i] + springs[i + 1]]),
    ...masses.slice(1).map((_, i): Entry => [i + 1, i, -springs[i + 1]]),
    ...ties.flatMap((i, k): Entry[] => [
      [masses.length + k, i, 1],
      [masses.length + k, i + 1, -1],
    ]),
  ];
  const firsts = range(masses.length).filter((i) => !ties.includes(i - 1));
  const free = [...firsts.map((i) => springs[i]), springs[masses.length]];
  const merged = firsts.map((first, k) => masses.slice(first, firsts[k + 1]).reduce((sum, mass) => sum + mass));
  const { spectrum } = tridiagonalPencil(
    { diagonal: merged.map((_, k) => free[k] + free[k + 1]), beside: free.slice(1, -1).map((spring) => -spring) },
    { diagonal: merged, beside: merged.slice(1).map(() => 0) },
  );
  const massEntries = masses.map((mass, i): Entry => [i, i, mass]);
  return { matrix: symmetric(size, entries), mass: symmetric(size, massEntries), spectrum };
}
