import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { CJSS, cjss, closeTo, gridEigenvalues, launch, scratch } from "./run.ts";

const DIAGONAL = "%%MatrixMarket matrix coordinate real symmetric\n4 4 4\n1 1 -20\n2 2 -0.5\n3 3 -1e-4\n4 4 7\n";

test("--json prints one object, and the files hold the same pairs", async () => {
  const cwd = scratch();
  const run = await cjss("solve laplacian2d:40x30 --interval 1 1.2 --json --csv v.csv --vectors x.mtx", { cwd });
  const result = JSON.parse(run.stdout);
  expect(run.status).toBe(0);
  expect(result).toMatchObject({
    status: "converged",
    eigenvalues: closeTo(gridEigenvalues(40, 30, 1, 1.2)),
    completeness: "passed",
    matvecs: expect.any(Number),
    method: expect.any(String),
    backend: expect.stringMatching(/^(native|portable)$/),
    seconds: { read: expect.any(Number), solve: expect.any(Number) },
  });
  const rows = result.eigenvalues.map((value: number, i: number) => `${value},${result.residuals[i]}\n`);
  expect(readFileSync(join(cwd, "v.csv"), "utf8")).toBe(`eigenvalue,residual\n${rows.join("")}`);
  expect(readFileSync(join(cwd, "x.mtx"), "utf8").split("\n")[1]).toBe(`1200 ${rows.length}`);
});

test.each([
  ["-10 10", [-0.5, -1e-4, 7]],
  ["-inf -1e-3", [-20, -0.5]],
  ["-.1E-2 inf", [-1e-4, 7]],
  ["1 2", []],
])("in a pipe, --interval %s prints only the eigenvalues", async (ends, expected) => {
  const { status, stdout, stderr } = await cjss(`solve - --interval ${ends}`, { input: DIAGONAL });
  expect(status, stderr).toBe(0);
  expect(stdout.split("\n").slice(0, -1).map(Number)).toEqual(closeTo(expected));
  expect(stderr).toContain(`converged: ${expected.length} eigenvalues`);
  expect(stderr).not.toMatch(/[^\P{Cc}\n]/u);
});

test("a bad file gives status 2 and one line, even when its name is a number", async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, "1e3"), DIAGONAL.replace("7", "NaN"));
  expect(await cjss("solve 1e3 --interval 0 1 --json", { cwd })).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/^cjss: 1e3.*line 6.*\n$/),
  });
});

test("a solve that stops short gives status 3, says why, and still prints its result", async () => {
  const starved = "--method cj --no-adaptive --degree 10 --max-iterations 1";
  const { status, stdout, stderr } = await cjss(`solve laplacian2d:30x30 --interval 1 1.2 --json ${starved}`);
  const result = JSON.parse(stdout);
  expect(status).toBe(3);
  expect(result.status).not.toBe("converged");
  expect(stderr).toContain(result.message);
});

test("a reader that leaves early causes no error, and the files are still written", async () => {
  const cwd = scratch();
  const args = "solve - --interval -inf inf --vectors x.npy".split(" ");
  const { child, ended } = launch([...CJSS, ...args], { cwd, input: null });
  child.stdout?.destroy();
  child.stdin?.end(DIAGONAL);
  expect(await ended).toMatchObject({ status: 0, stderr: expect.not.stringContaining("EPIPE") });
  expect(readdirSync(cwd)).toEqual(["x.npy"]);
});

test("Ctrl-C ends a checkpointed solve quietly, and the next run resumes it", async () => {
  const cwd = scratch();
  const args = "solve laplacian2d:50x40 --interval 1 2 --slices 6 --checkpoint . --threads 1 --json".split(" ");
  const { child, ended } = launch([...CJSS, ...args], { cwd });
  const finished = () => readdirSync(cwd).filter((name) => /^slice.*json$/.test(name)).length;
  await vi.waitUntil(finished, { timeout: 100_000, interval: 5 });
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ signal: "SIGINT", stdout: "", stderr: expect.not.stringContaining("cjss:") });

  const kept = finished();
  const { stdout, stderr } = await cjss(args, { cwd });
  expect(stderr).toContain(`Reused ${kept} of 6 slices`);
  expect(JSON.parse(stdout)).toMatchObject({
    status: "converged",
    eigenvalues: closeTo(gridEigenvalues(50, 40, 1, 2)),
  });
});

test("a pencil's lowest modes come in hertz, with their bounds and the check that was made", async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, "m.mtx"), "%%MatrixMarket matrix coordinate real symmetric\n4 4 2\n2 2 -0\n4 4 1.75\n");
  const stiffness = DIAGONAL.replaceAll(" -", " ");
  const run = await cjss("solve - --mass m.mtx --lowest 1 --hertz --json --csv v.csv", { cwd, input: stiffness });
  expect(JSON.parse(run.stdout)).toMatchObject({
    eigenvalues: closeTo([4]),
    frequencies: closeTo([1 / Math.PI]),
    errorBounds: closeTo([0]),
    checkedBy: "inertia",
  });
  expect(readFileSync(join(cwd, "v.csv"), "utf8")).toMatch(/^eigenvalue,residual,frequency\n/);
  expect((await cjss("count - --interval 0 1 --exact", { input: stiffness })).stdout).toMatch(/^2 eigenvalues/);
});
