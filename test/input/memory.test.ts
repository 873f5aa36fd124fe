import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { countEigenvalues, densityOfStates, generateMatrix, InputError, loadMatrix, solve, svd } from "../../index.ts";
import { LinearAlgebra } from "../../kernels/dense/algebra.ts";
import { portableKernels } from "../../kernels/portable/kernels.ts";
import { MOST_ELEMENTS } from "../../runtime/memory.ts";
import { closeTo, gridEigenvalues, launch, scratch } from "../cli/run.ts";
import { bundled } from "../support/bundle.ts";

afterEach(() => {
  vi.restoreAllMocks().unstubAllGlobals();
});

/** No machine has the address space. */
const failToAllocate = () => new ArrayBuffer(2 ** 52);

describe("an allocation that fails", () => {
  const operator = { size: 5, apply: failToAllocate };

  it("is an InputError in every kind of solve", async () => {
    const general = { shape: [5, 4], apply: failToAllocate, applyTranspose: failToAllocate };
    const calls = [
      () => solve(operator, { lowest: 1 }),
      () => svd(general, { highest: 1 }),
      () => countEigenvalues(operator, [0, 1]),
      () => densityOfStates(operator),
    ];
    for (const call of calls) {
      const error = await call().catch((reason) => reason);
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toMatch(/^The .* does not fit in memory: the system refused more, and [\d.]+ GB is free/);
    }
  });

  it("is an InputError when a matrix is made or read", async () => {
    const path = join(scratch(), "a.mtx");
    writeFileSync(path, "%%MatrixMarket matrix coordinate real symmetric\n1 1 1\n1 1 1\n");
    vi.stubGlobal("Int32Array", new Proxy(Int32Array, { construct: failToAllocate }));
    expect(() => generateMatrix("laplacian2d:3")).toThrow(/^The matrix does not fit in memory/);
    await expect(loadMatrix(path)).rejects.toThrow(/a.mtx: The matrix does not fit in memory/);
  });

  it("is told from a fault in the code", async () => {
    const faulty = { size: 5, apply: () => new Float64Array(-1) };
    await expect(solve(faulty, { lowest: 1 })).rejects.toBeInstanceOf(RangeError);
  });
});

describe.runIf(MOST_ELEMENTS === 2 ** 32)("a block of more elements than an array can have", () => {
  const algebra = new LinearAlgebra(portableKernels, async () => {});

  it("is refused in words", () => {
    expect(() => algebra.allocate(1e7, 500)).toThrow(
      /^A block of 500 vectors of length 10000000 \(40.0 GB\) needs an array of 5,000,004,000 elements. The limit is 4,294,967,296/,
    );
  });

  it("is not offered to the planner", () => {
    vi.spyOn(algebra, "freeBytes").mockReturnValue(1e12);
    expect(algebra.availableBytes()).toBe(8 * 2 ** 32);
  });
});

describe.runIf(process.platform === "linux")("the command under a ulimit", () => {
  const program = bundled("scripts/cjss.ts", "esm");
  const under = (limit: string, args: string[], env = {}) =>
    launch(["sh", "-c", `ulimit ${limit} && exec "$@"`, "sh", process.execPath, program, ...args], { env }).ended;
  const lowest = (matrix: string, ...flags: string[]) => ["solve", matrix, "--lowest", "2", "--json", ...flags];
  const V73 = fileURLToPath(new URL("../datasets/fixtures/v73.mat", import.meta.url));

  it.each(["-v", "-d"])("refuses what passes %s, before the work", async (flag) => {
    const header = join(scratch(), "header.mtx");
    writeFileSync(header, "%%MatrixMarket matrix coordinate real general\n100000 100000 300000000\n");
    for (const matrix of ["laplacian3d:400", header]) {
      const { status, stderr } = await under(`${flag} 4000000`, lowest(matrix));
      expect(stderr).toMatch(
        RegExp(`The matrix needs about [\\d.]+ GB of memory, and [23].\\d GB is free under ulimit ${flag}`),
      );
      expect(status).toBe(2);
    }
  });

  it.each([
    ["native", "-v 4000000", {}],
    ["portable", "-v 4000000", { CJSS_BACKEND: "wasm" }],
    ["wasm", "-v 4000000", { NODE_OPTIONS: "--disable-wasm-trap-handler" }],
    // There is room for one memory, which the short loops must leave to the solve.
    ["wasm", "-v 16000000", { CJSS_BACKEND: "wasm" }],
  ])("takes %s when asked for wasm under %s with %o", async (backend, limit, env) => {
    const { stdout, stderr } = await under(limit, lowest("laplacian2d:30x20", "--backend", "wasm"), env);
    const eigenvalues = closeTo(gridEigenvalues(30, 20, 0, 8).slice(0, 2));
    expect(JSON.parse(stdout)).toMatchObject({ status: "converged", backend, eigenvalues });
    expect(/back end runs. WebAssembly cannot reserve its memory/.test(stderr)).toBe(backend !== "wasm");
  });

  it("says what a MATLAB 7.3 file needs, and reads it with that", async () => {
    const { status, stderr } = await under("-v 4000000", lowest(V73));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/needs WebAssembly.*--disable-wasm-trap-handler/)]);
    const advised = await under("-v 4000000", lowest(V73), { NODE_OPTIONS: "--disable-wasm-trap-handler" });
    expect(advised.status).toBe(0);
  });

  it("says what a download needs", async () => {
    const server = createServer((_, response) => response.writeHead(404).end()).listen(0, "127.0.0.1");
    await once(server, "listening");
    onTestFinished(() => void server.close());
    const mirror = `http://127.0.0.1:${server.address().port}`;
    const env = { CJSS_OFFLINE: "0", CJSS_MIRROR: mirror, CJSS_CACHE_DIR: scratch(), no_proxy: "*" };
    const { status, stderr } = await under("-v 4000000", ["fetch", "Test/sample"], env);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/Downloading needs WebAssembly/)]);
  });
});
