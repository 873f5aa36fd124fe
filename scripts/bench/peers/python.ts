/** Finds a Python with the peers, and the environment in which they run fastest. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { note } from "../../cli/terminal.ts";
import { ask, type Command } from "../harness/child.ts";

export interface Python {
  readonly program: string;
  readonly environment: NodeJS.ProcessEnv;
  readonly scipy: string;
  readonly slepc: string | null;
  readonly blas: string;
}

type Probe = Pick<Python, "scipy" | "slepc" | "blas"> & { readonly right: boolean };

const PROBE_SECONDS = 60;
/** Fastest first. An OpenBLAS older than the processor does not recognise it, and falls back to slow kernels. */
const CORE_TYPES = [
  { name: "SkylakeX", flags: ["avx512f", "avx512dq", "avx512bw", "avx512vl"] },
  { name: "Haswell", flags: ["avx2", "fma"] },
];

export function findPython(program: string): Python | undefined {
  for (const coreType of [...supportedCoreTypes(), undefined]) {
    const environment = {
      ...process.env,
      ...slepcEnvironment(),
      OPENBLAS_CORETYPE: coreType,
      OPENBLAS_L2_SIZE: undefined,
      // One process needs neither Open MPI's daemon nor a transport.
      OMPI_MCA_ess_singleton_isolated: "1",
      OMPI_MCA_btl: "self",
    };
    const reply = ask<Probe>(driver({ program, environment }, "probe", 1), {}, PROBE_SECONDS);
    if (reply.outcome !== "answered" || !reply.value.right) continue;
    if (!reply.value.slepc) note("SLEPc with MUMPS is skipped. On Debian, install python3-slepc4py-real.");
    return { program, environment, ...reply.value };
  }
  note(`The peers are skipped: ${program} has no working SciPy. On Debian, install python3-scipy; or give --python.`);
  return undefined;
}

export function driver(python: Pick<Python, "program" | "environment">, name: string, threads: number): Command {
  return {
    program: python.program,
    script: fileURLToPath(new URL(`${name}.py`, import.meta.url)),
    environment: { ...python.environment, OPENBLAS_NUM_THREADS: String(threads), OMP_NUM_THREADS: String(threads) },
  };
}

export function describePython({ scipy, slepc, blas }: Python): string {
  return `SciPy ${scipy}${slepc ? ` and SLEPc ${slepc}` : ""} on ${blas}`;
}

function supportedCoreTypes(): string[] {
  const present = new Set(existsSync("/proc/cpuinfo") ? readFileSync("/proc/cpuinfo", "utf8").split(/\s+/) : []);
  return CORE_TYPES.filter(({ flags }) => flags.every((flag) => present.has(flag))).map(({ name }) => name);
}

/** Debian keeps petsc4py and slepc4py off Python's path unless the development packages are installed. */
function slepcEnvironment(): NodeJS.ProcessEnv {
  const PETSC_DIR = process.env.PETSC_DIR || debianRealBuild("/usr/lib/petscdir");
  const SLEPC_DIR = process.env.SLEPC_DIR || debianRealBuild("/usr/lib/slepcdir");
  if (!PETSC_DIR || !SLEPC_DIR) return {};
  const modules = [PETSC_DIR, SLEPC_DIR].map((folder) => join(folder, "lib", "python3", "dist-packages"));
  return { PETSC_DIR, SLEPC_DIR, PYTHONPATH: [process.env.PYTHONPATH, ...modules].filter(Boolean).join(delimiter) };
}

function debianRealBuild(root: string): string | undefined {
  const entries = (folder: string): string[] => readdirSync(folder).map((name) => join(folder, name));
  if (!existsSync(root)) return undefined;
  return entries(root)
    .flatMap(entries)
    .findLast((folder) => folder.endsWith("-real"));
}
