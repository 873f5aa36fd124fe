import type { CsrMatrix } from "../../matrix/csr.ts";
import { InputError } from "../../runtime/errors.ts";
import { type Fingerprint, fingerprint } from "../fingerprint.ts";

export interface MatrixId {
  readonly group: string;
  readonly name: string;
}

type KnownMatrix = MatrixId & Pick<Fingerprint, "size" | "nnz"> & Partial<Fingerprint>;

/** The paper's matrices. n and nnz are from the collection's index; trace and norm were computed with SciPy. */
// biome-ignore format: a table
export const KNOWN_MATRICES: readonly KnownMatrix[] = [
  { group: "PARSEC", name: "SiH4", size: 5041, nnz: 171903, trace: 79054.1573908403, frobenius: 1227.857260384998 },
  { group: "PARSEC", name: "SiNa", size: 5743, nnz: 198787, trace: 62639.65031867829, frobenius: 911.5552367537645 },
  { group: "PARSEC", name: "benzene", size: 8219, nnz: 242669, trace: 201234.93792604178, frobenius: 2455.4808787707507 },
  { group: "PARSEC", name: "Si10H16", size: 17077, nnz: 875923, trace: 265415.99297771807, frobenius: 2249.352572824232 },
  { group: "PARSEC", name: "SiO", size: 33401, nnz: 1317655 },
  { group: "DIMACS10", name: "delaunay_n13", size: 8192, nnz: 49094, trace: 0, frobenius: 221.57165883749664 },
  { group: "DIMACS10", name: "rgg_n_2_15_s0", size: 32768, nnz: 320480, trace: 0, frobenius: 566.1095300381367 },
  { group: "GHS_indef", name: "stokes64", size: 12546, nnz: 140034, trace: 21845.333333333325, frobenius: 254.1985225938376 },
  { group: "GHS_indef", name: "brainpc2", size: 27607, nnz: 179395, trace: 157278.32552201033, frobenius: 235959.0317651862 },
  { group: "ACUSIM", name: "Pres_Poisson", size: 14822, nnz: 715804 },
];

/** The names that several groups of the collection use, by its index. */
const TWINS = new Map<string, string[]>([
  ["barth", ["Nasa", "Pothen"]],
  ["barth4", ["Nasa", "Pothen"]],
  ["barth5", ["Nasa", "Pothen"]],
  ["copter2", ["GHS_indef", "GHS_psdef"]],
  ["ex3sta1", ["Andrianov", "Meszaros"]],
  ["football", ["Pajek", "Newman"]],
  ["fxm3_6", ["Andrianov", "Meszaros"]],
  ["fxm4_6", ["Andrianov", "Meszaros"]],
  ["nasa1824", ["Boeing", "Nasa"]],
  ["nasa2910", ["Boeing", "Nasa"]],
  ["nasa4704", ["Boeing", "Nasa"]],
  ["pf2177", ["Andrianov", "Meszaros"]],
  ["pwt", ["Nasa", "Pothen", "GHS_psdef"]],
  ["shuttle_eddy", ["Nasa", "Pothen"]],
  ["skirt", ["Nasa", "Pothen"]],
]);

export function twinsOf(name: string): MatrixId[] {
  return (TWINS.get(name) ?? []).map((group) => ({ group, name }));
}

export const NO_FINGERPRINT = "none (no fingerprint is known for this matrix)";

/** Lets values pass that were saved again with 10 digits or more. */
const TOLERANCE = 1e-9;

/** The one of the paper's matrices that a name, with or without its group, stands for. */
export function knownMatrix({ group, name }: { group?: string; name: string }): KnownMatrix | undefined {
  return KNOWN_MATRICES.find((known) => known.name === name && (group ?? known.group) === known.group);
}

/** Throws unless the matrix has the fingerprint; returns which properties were compared. */
export function checkFingerprint(matrix: CsrMatrix, known: KnownMatrix, label: string): string {
  const found = fingerprint(matrix);
  const norm = known.frobenius ?? 0;
  const comparisons = [
    ["n", found.size, known.size, 0],
    ["nnz", found.nnz, known.nnz, 0],
    // |trace| ≤ √n·‖A‖_F, which gives a scale also to a trace of 0.
    ["trace", found.trace, known.trace, TOLERANCE * Math.sqrt(known.size) * norm],
    ["Frobenius norm", found.frobenius, known.frobenius, TOLERANCE * norm],
  ] as const;
  const made: string[] = [];
  for (const [property, actual, expected, slack] of comparisons) {
    if (expected === undefined) continue;
    if (!(Math.abs(actual - expected) <= slack)) {
      throw new InputError(`${label} fails the fingerprint check: its ${property} is ${actual}, not ${expected}.`);
    }
    made.push(property);
  }
  return `${made.slice(0, -1).join(", ")} and ${made.at(-1)}`;
}
