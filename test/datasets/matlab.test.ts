import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { File, ready } from "h5wasm/node";
import { afterEach, describe, expect, it, vi } from "vitest";
import { loadMatrix } from "../../index.ts";
import { fixture, messageOf, readDense, refusal, SAMPLE, temporaryFolder, toDense } from "./support.ts";

vi.mock("node:vm", { spy: true });
afterEach(() => {
  vi.mocked(runInNewContext).mockReset();
  vi.restoreAllMocks();
});

describe.each(["v6", "v7", "v73"])("nested structs of %s", (version) => {
  const path = fileURLToPath(new URL(`fixtures/nested-${version}.mat`, import.meta.url));

  it.each(["model.fem.K", "model.fem.loads.D"])("hold %s", async (variable) => {
    expect(toDense((await loadMatrix(`${path}:${variable}`)).matrix)).toEqual(SAMPLE);
  });

  it.each(["model.fem.M", "model.fem", "model.fem.K.x"])("hold no matrix %s", async (variable) => {
    expect(await messageOf(loadMatrix(`${path}:${variable}`))).toContain(`no numeric matrix "${variable}"`);
  });
});

describe("a timer that runs out in version 7.3", () => {
  const timeOut = () => {
    throw Object.assign(new Error("Script execution timed out"), { code: "ERR_SCRIPT_EXECUTION_TIMEOUT" });
  };
  const useSeconds = (seconds) => vi.spyOn(process, "cpuUsage").mockReturnValue({ user: seconds * 1e6, system: 0 });

  it.each([0, 1, 8])("at call %i does no harm if the process was only waiting", async (call) => {
    useSeconds(0.1);
    let calls = 0;
    vi.mocked(runInNewContext).mockImplementation((_, { action }) => (calls++ === call ? timeOut() : action()));
    expect(await readDense(fixture("v73.mat"))).toEqual(SAMPLE);
    expect(calls).toBeGreaterThan(call);
  });

  it.each([
    [0.1, /too busy/],
    [9, /damaged/],
  ])("every time, after %f s of work, is told with its cause", async (seconds, message) => {
    useSeconds(seconds);
    vi.mocked(runInNewContext).mockImplementation(timeOut);
    expect(await refusal(fixture("v73.mat"))).toMatch(message);
  });
});

it("reads more indices of version 7.3 than the heap could list", async () => {
  const [order, path] = [2_000_000, join(temporaryFolder(), "identity.mat")];
  await ready;
  const file = new File(path, "w");
  const matrix = file.create_group("A");
  matrix.create_attribute("MATLAB_class", "double");
  matrix.create_attribute("MATLAB_sparse", order);
  const counting = new BigUint64Array(order + 1).map((_, k) => BigInt(k));
  matrix.create_dataset({ name: "data", data: new Float64Array(order).map((_, k) => k + 1) });
  matrix.create_dataset({ name: "ir", data: counting.slice(0, order) });
  matrix.create_dataset({ name: "jc", data: counting });
  file.close();
  writeFileSync(path, Buffer.concat([fixture("v73.mat").subarray(0, 512), readFileSync(path)]));
  const script = `const { loadMatrix } = await import(${JSON.stringify(new URL("../../datasets/load.ts", import.meta.url))});
    const { values, columnIndices } = (await loadMatrix(process.argv[1])).matrix;
    console.log(values.length, values.every((value, k) => value === k + 1 && columnIndices[k] === k));`;
  const flags = ["--max-old-space-size=48", "--import=tsx", "--input-type=module"];
  expect(
    execFileSync(process.execPath, [...flags, "-e", script, path], { encoding: "utf8", env: { NO_COLOR: "1" } }),
  ).toBe(`${order} true\n`);
}, 60_000);
