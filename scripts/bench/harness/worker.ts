/** One solve through the public interface, in a process of its own, so that the peak memory is that solve's. */
import { join } from "node:path";
import { type CsrMatrix, InputError, type SolveOptions, solve, svd } from "../../../index.ts";
import { saveArrays } from "../../../jobs/slices/arrays.ts";
import { Analyser } from "../../../kernels/factor/analyse.ts";
import { Ldl } from "../../../kernels/factor/ldl.ts";
import { loadAddon } from "../../../kernels/native/addon.ts";
import { compiled } from "../../../kernels/precompiled.ts";
import type { Analysis } from "../../../kernels/types.ts";
import { runPaced } from "../../../runtime/steps.ts";
import { withAlgebra } from "../../../solvers/numerics/context.ts";
import { diagonalOfMass } from "../../../solvers/numerics/mass.ts";
import { type Answer, peakBytes, type Request, readMatrix } from "./exchange.ts";

const request: Request & { options: SolveOptions; instructionSet?: string } = JSON.parse(process.argv[2]);
if (request.instructionSet) Object.assign(loadAddon() ?? {}, { instructionSets: () => [request.instructionSet] });
// The scalar loops go by the environment, and would otherwise take the addon.
if (request.options.backend) process.env.CJSS_BACKEND = request.options.backend;
const { selection, columns, shift, tolerance } = request;
const [matrix, mass] = ["matrix", "mass"].map((name) => readMatrix(join(request.folder, name))) as [
  CsrMatrix,
  CsrMatrix?,
];
const options = { ...request.options, tolerance };
const start = performance.now();
const measures = (): Pick<Answer, "seconds" | "peakBytes"> => ({
  seconds: (performance.now() - start) / 1000,
  peakBytes: peakBytes(),
});

async function factorise(at: number): Promise<Answer> {
  const { entries } = await withAlgebra(options, async (algebra) => {
    const pattern = mass ? compiled.unionPattern(matrix, mass) : matrix;
    const analysis = (await runPaced(new Analyser(pattern, 1).within(), algebra.pause)) as Analysis;
    const masses = diagonalOfMass(mass, matrix.size);
    const scale = compiled.shiftedScale(matrix, compiled.balance(matrix, masses), masses, at);
    return new Ldl(algebra, analysis, matrix, mass).factorise({
      shift: at,
      scale,
      threshold: 0.05,
      tiny: 0,
      pairs: true,
      keeps: true,
    });
  });
  return { ...measures(), eigenvalues: [], entries };
}

async function solveAndSave(): Promise<Answer> {
  const { size, ...arrays } = matrix;
  const result = await (columns
    ? svd({ ...arrays, shape: [size, columns] }, selection, options)
    : solve(matrix, selection, { ...options, mass }));
  const { status, message, method, matvecs } = result;
  const answer = {
    ...measures(),
    method,
    matvecs,
    failure: status === "converged" ? undefined : `${status}: ${message}`,
  };
  const vectors =
    "eigenvectors" in result
      ? result.eigenvectors
      : result.leftVectors.flatMap((u, j) =>
          [u, result.rightVectors[j]].map((x) => x.map((entry) => entry * Math.SQRT1_2)),
        );
  await saveArrays(request.vectorFile, vectors);
  return { ...answer, eigenvalues: "eigenvalues" in result ? result.eigenvalues : result.singularValues };
}

function refusal(error: unknown): Answer {
  if (!(error instanceof InputError)) throw error;
  return { ...measures(), eigenvalues: [], failure: error.message };
}

console.log(JSON.stringify(await (shift === undefined ? solveAndSave().catch(refusal) : factorise(shift))));
