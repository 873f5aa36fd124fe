import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { MatrixUnavailableError } from "../../datasets/errors.ts";
import { contentHash, fingerprint } from "../../datasets/fingerprint.ts";
import { generateMatrix } from "../../datasets/generated/index.ts";
import { loadMatrix } from "../../datasets/load.ts";
import { checkFingerprint, KNOWN_MATRICES } from "../../datasets/suitesparse/known.ts";
import { formatPath, hasRealData, matrixFolder, matrixPath } from "../support/shared-data.ts";
import { messageOf, read, SAMPLE, SAMPLE_TEXT, temporaryFolder, toDense } from "./support.ts";

let folder: string;
beforeEach(() => {
  folder = temporaryFolder();
  vi.stubEnv("CJSS_DATA_DIR", folder);
  vi.stubEnv("CJSS_CACHE_DIR", temporaryFolder());
});
afterEach(() => vi.unstubAllEnvs());

describe("sources", () => {
  it("loads a file, a name in CJSS_DATA_DIR and an unpacked archive", async () => {
    const path = join(folder, "beam.mtx.gz");
    writeFileSync(path, gzipSync(SAMPLE_TEXT));
    mkdirSync(join(folder, "plate"));
    writeFileSync(join(folder, "plate", "plate.mtx"), SAMPLE_TEXT);
    for (const source of [path, "beam", "Mine/beam"]) {
      const loaded = await loadMatrix(source);
      expect(loaded).toMatchObject({ name: "beam", origin: path });
      expect(toDense(loaded.matrix)).toEqual(SAMPLE);
    }
    expect(toDense((await loadMatrix(join(folder, "plate"))).matrix)).toEqual(SAMPLE);
    expect(await messageOf(loadMatrix(folder))).toMatch(/is a folder/);
  });

  it("loads standard input", () => {
    const script = `import("./datasets/load.ts").then((m) => m.loadMatrix("-")).then((l) => console.log(l.matrix.values.join()))`;
    const output = execFileSync(process.execPath, ["--import", "tsx", "-e", script], { input: gzipSync(SAMPLE_TEXT) });
    expect(String(output).trim()).toBe(SAMPLE.flat().filter(Boolean).join());
  });

  it("loads a generated matrix", async () => {
    expect(await loadMatrix("laplacian2d:3x2")).toMatchObject({ matrix: { size: 6 }, origin: "generated" });
  });

  it.each([
    ["SiH5", "SiH4"],
    ["sih4", "SiH4"],
    ["parsec/SiH4", "PARSEC/SiH4"],
    ["PARSEC/benzen", "PARSEC/benzene"],
    ["laplacain2d:60", "laplacian2d"],
    ["laplacian2", "laplacian2d"],
  ])("suggests a name for %s", async (typed, meant) => {
    expect(await messageOf(loadMatrix(typed))).toContain(`Did you mean "${meant}"?`);
  });

  it("suggests a neighbour of a missing file", async () => {
    writeFileSync(join(folder, "beam.mtx.gz"), "");
    expect(await messageOf(loadMatrix(join(folder, "beam.mtx")))).toMatch(/no such file. Did you mean "beam.mtx.gz"/);
  });

  it("says why a matrix cannot be had and where to put it", async () => {
    const loading = loadMatrix("Pres_Poisson");
    await expect(loading).rejects.toBeInstanceOf(MatrixUnavailableError);
    expect(await messageOf(loading)).toMatch(/CJSS_OFFLINE.*put Pres_Poisson.mtx.*ACUSIM\/Pres_Poisson.tar.gz/);
    expect(await messageOf(loading)).toContain(folder);
  });

  it("refuses another matrix under one of the paper's names", async () => {
    writeFileSync(join(folder, "SiH4.mtx"), SAMPLE_TEXT);
    expect(await messageOf(loadMatrix("SiH4"))).toMatch(/fingerprint check: its n is 4, not 5041/);
  });

  it("does not start when already aborted", async () => {
    await expect(loadMatrix("laplacian2d:3", { signal: AbortSignal.abort("stop") })).rejects.toBe("stop");
  });
});

describe("fingerprints", () => {
  it("survive a reordering, which the content hash does not", async () => {
    const matrix = await read(SAMPLE_TEXT);
    const reordered = await read(SAMPLE_TEXT.replace(/^(\d) (\d) (?!6)/gm, (_, i, j) => `${5 - i} ${5 - j} `));
    const frobenius = expect.closeTo(Math.hypot(...SAMPLE.flat()), 10);
    expect(fingerprint(matrix)).toEqual({ size: 4, nnz: 9, trace: 1503.875, frobenius });
    expect(fingerprint(reordered)).toEqual(fingerprint(matrix));
    expect(contentHash(reordered)).not.toBe(contentHash(matrix));
    expect(contentHash(await read(SAMPLE_TEXT))).toBe(contentHash(matrix));
  });

  it("do not overflow", () => {
    const matrix = { ...generateMatrix("laplacian2d:1"), values: Float64Array.of(3e200) };
    expect(fingerprint(matrix).frobenius).toBe(3e200);
  });
});

describe.skipIf(!hasRealData)("real files", () => {
  const hashOf = async (path: string) => contentHash((await loadMatrix(path)).matrix);

  it("give the same matrix in every format", async () => {
    expect(await hashOf(formatPath("SiH4.mat"))).toBe(await hashOf(matrixPath("SiH4")));
    expect(await hashOf(formatPath("494_bus.rb.tar.gz"))).toBe(await hashOf(formatPath("494_bus.tar.gz")));
  });

  it("have the sizes in the collection's index", async () => {
    expect(fingerprint((await loadMatrix(formatPath("bcsstk01.rsa"))).matrix)).toMatchObject({ size: 48, nnz: 400 });
    expect(fingerprint((await loadMatrix(formatPath("Journals.tar.gz"))).matrix)).toMatchObject({
      size: 124,
      nnz: 12068,
    });
    expect(await messageOf(loadMatrix(formatPath("well1033.tar.gz")))).toMatch(/1033 × 320, not square/);
    const index = readFileSync(formatPath("ssstats.csv"), "utf8");
    for (const { group, name, size, nnz } of KNOWN_MATRICES) {
      expect(index).toContain(`\n${group},${name},${size},${size},${nnz},`);
    }
  });

  it.each(KNOWN_MATRICES.filter((known) => known.frobenius))("match the fingerprint of $name", async ({ name }) => {
    vi.stubEnv("CJSS_DATA_DIR", matrixFolder);
    expect((await loadMatrix(name)).check).toBe("n, nnz, trace and Frobenius norm");
  });

  it("pass the check when saved with 12 digits, and fail it with one value changed", async () => {
    const text = gunzipSync(readFileSync(matrixPath("SiH4"))).toString();
    const matrix = await read(text.replace(/ (\S*\.\S+)$/gm, (_, value) => ` ${Number(value).toPrecision(12)}`));
    expect(checkFingerprint(matrix, KNOWN_MATRICES[0], "file")).toContain("trace");
    matrix.values[0] += 0.001;
    expect(() => checkFingerprint(matrix, KNOWN_MATRICES[0], "file")).toThrow(/its trace/);
  });
});
