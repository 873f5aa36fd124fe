/** The solvers that ours is compared with, and the settings to try them with. */
import type { CsrMatrix } from "../../../matrix/csr.ts";
import type { Entrant } from "../harness/arena.ts";
import { driver, type Python } from "./python.ts";

type Setup = readonly [name: string, settings: object];

interface Peer {
  readonly name: string;
  readonly driver: string;
  /** The setups worth trying, the most promising first. */
  setups(matrix: CsrMatrix): Setup[];
}

/** One peer's entrants: each setup on all threads and on one. */
export type Variants = readonly Entrant[];

/** ICNTL(7) is the ordering. ICNTL(14) doubles the work space, which pivoting in an indefinite matrix can overrun. */
const mumps = (ordering: number): object => ({ st_mat_mumps_icntl_7: ordering, st_mat_mumps_icntl_14: 100 });
const PORD: Setup = ["PORD ordering", mumps(4)];
const QAMD: Setup = ["QAMD ordering", mumps(6)];
const AUTOMATIC: Setup = ["automatic ordering", mumps(7)];

const SLEPC: Peer = {
  name: "SLEPc",
  driver: "slepc_slicing",
  // QAMD is made for dense rows, on which PORD is slow.
  setups: (matrix) => (hasDenseRow(matrix) ? [QAMD, AUTOMATIC] : [PORD, AUTOMATIC]),
};

/** A basis of 1.5 times the count is faster than eigsh's default of twice the count. */
const SCIPY: Peer = {
  name: "SciPy",
  driver: "scipy_eigsh",
  setups: () => [
    ["symmetric mode", { ordering: "MMD_AT_PLUS_A", symmetricMode: true, pivotThreshold: 0.001, basisFactor: 1.5 }],
    ["COLAMD ordering", { ordering: "COLAMD", symmetricMode: false, pivotThreshold: 1, basisFactor: 1.5 }],
  ],
};

/** Factors with little pivoting leave residuals above the tolerance asked for. The peers keep the speed that buys. */
const PEER_RESIDUAL = 1e-8;

export function installedPeers(python: Python | undefined, threads: number, matrix: CsrMatrix): Variants[] {
  if (!python) return [];
  return (python.slepc ? [SLEPC, SCIPY] : [SCIPY]).map((peer) =>
    peer.setups(matrix).flatMap(([setup, settings]) =>
      [...new Set([threads, 1])].map((blasThreads) => ({
        name: peer.name,
        setup,
        threads: blasThreads,
        command: driver(python, peer.driver, blasThreads),
        residualLimit: PEER_RESIDUAL,
        request: (count) => ({ settings, count }),
      })),
    ),
  );
}

/** By AMD's rule: more than 10√n entries. */
function hasDenseRow({ size, rowPointers }: CsrMatrix): boolean {
  return rowPointers.some((end, row) => row > 0 && end - rowPointers[row - 1] > 10 * Math.sqrt(size));
}
