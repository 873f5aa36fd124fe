import { describe, expect, test } from "vitest";
import { loadMatrix } from "../../datasets/load.ts";
import { solve } from "../../index.ts";
import { expectEigenpairs } from "../support/expect-eigenpairs.ts";
import { hasRealData, matrixPath, reference } from "../support/shared-data.ts";

const SMALLER = ["Si2", "1138_bus", "SiH4", "SiNa", "delaunay_n13"];
const LARGER = ["benzene", "stokes64", "Si10H16", "brainpc2", "rgg_n_2_15_s0"];

const CASES = [
  ...[...SMALLER, ...LARGER].map((name) => [name, "auto"]),
  ...SMALLER.map((name) => [name, "cj"]),
  ...["Si2", "SiH4"].map((name) => [name, "contour"]),
];

describe.skipIf(!hasRealData)("the eigenvalues of an independent solver", () => {
  test.each(CASES)("%s, by %s", async (name, method) => {
    const { interval, eigenvalues, count, lambdaMin, lambdaMax } = reference(name);
    const { matrix } = await loadMatrix(matrixPath(name));
    const result = await solve(matrix, interval, method === "auto" ? {} : { method });
    expectEigenpairs(result, { matrix, spectrum: eigenvalues, norm: Math.max(-lambdaMin, lambdaMax) }, interval);
    expect(result.eigenvalues).toHaveLength(count);
    expect(result).toMatchObject({ completeness: "passed", backend: "native", ...(method !== "auto" && { method }) });
  });
});
