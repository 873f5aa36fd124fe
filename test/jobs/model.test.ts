import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { localExecutor } from "../../jobs/local.ts";
import { runJobs } from "../../jobs/model.ts";
import { trackProgress } from "../../jobs/progress.ts";
import { keyOf } from "../../jobs/store.ts";
import { allocatedThreads } from "../../jobs/threads.ts";
import type { JobsProgress } from "../../jobs/types.ts";
import { InputError } from "../../runtime/errors.ts";
import { availableCores, slurmCores } from "../../runtime/machine.ts";
import { resolveSettings } from "../../solvers/problem/options.ts";
import { scratch } from "../cli/run.ts";
import { reciprocal, type ToyInput } from "./toy.ts";

function setUp() {
  const folder = scratch();
  const trace = join(folder, "trace");
  return {
    folder,
    directory: join(folder, "results"),
    job: (x: number, more: Partial<ToyInput> = {}) => ({ name: `x = ${x}`, input: { x, trace, ...more } }),
    ran: () => readFileSync(trace, "utf8").trim().split("\n").map(Number),
  };
}

test("a second run reuses every result, infinite ones included, and runs only the new job", async () => {
  const { directory, job, ran } = setUp();
  await runJobs(reciprocal, [job(2), job(0)], { directory });
  expect(await runJobs(reciprocal, [job(4), job(2), job(0)], { directory })).toMatchObject([
    { result: { value: 0.25 }, reused: false },
    { result: { value: 0.5 }, reused: true },
    { result: { value: Infinity }, reused: true },
  ]);
  expect(ran()).toEqual([2, 0, 4]);
});

test("a job that fails is named, does not stop the others, and is tried again", async () => {
  const { folder, directory, job, ran } = setUp();
  const failWhileExists = join(folder, "fault");
  writeFileSync(failWhileExists, "");
  const jobs = [job(1), job(2, { failWhileExists }), job(4)];
  expect(await runJobs(reciprocal, jobs, { directory })).toMatchObject([
    { state: "done" },
    { state: "failed", job: { name: "x = 2" }, reason: "no reciprocal of 2 today" },
    { state: "done" },
  ]);
  rmSync(failWhileExists);
  expect((await runJobs(reciprocal, jobs, { directory }))[1]).toMatchObject({ result: { value: 0.5 } });
  expect(ran()).toEqual([1, 2, 4, 2]);
});

test("an abort rejects with its reason and keeps what had finished", async () => {
  const { directory, job, ran } = setUp();
  const controller = new AbortController();
  const jobs = [job(1), job(2), job(4)];
  const onProgress = ({ done }: JobsProgress) => done === 1 && controller.abort(new Error("enough"));
  await expect(runJobs(reciprocal, jobs, { directory, signal: controller.signal, onProgress })).rejects.toThrow(
    "enough",
  );
  expect(ran()).toEqual([1]);
  await runJobs(reciprocal, jobs, { directory });
  expect(ran()).toEqual([1, 2, 4]);
});

test.each(["", '{"format":1,"val', "null"])("a result file holding %j is computed again", async (text) => {
  const { directory, job } = setUp();
  await runJobs(reciprocal, [job(2)], { directory });
  writeFileSync(join(directory, readdirSync(directory)[0]), text);
  expect(await runJobs(reciprocal, [job(2)], { directory })).toMatchObject([{ result: { value: 0.5 }, reused: false }]);
});

test("a result that its kind rejects does not hide the failure of the rerun", async () => {
  const { directory, job } = setUp();
  await runJobs(reciprocal, [job(2)], { directory });
  const broken = { ...reciprocal, reusable: async () => false, run: () => Promise.reject(new Error("broken")) };
  expect(await runJobs(broken, [job(2)], { directory })).toMatchObject([{ state: "failed", reason: "broken" }]);
});

test("equal jobs run once, with the executor's threads", async () => {
  const { directory, job, ran } = setUp();
  const outcomes = await runJobs(reciprocal, [job(2), job(2)], { directory, executor: localExecutor({ threads: 7 }) });
  expect(outcomes).toMatchObject([{ result: { threads: 7 } }, { result: { threads: 7 } }]);
  expect(ran()).toEqual([2]);
});

test("a file in place of the directory is bad input", async () => {
  const { directory, job } = setUp();
  writeFileSync(directory, "");
  await expect(runJobs(reciprocal, [job(2)], { directory })).rejects.toThrow(InputError);
});

test("keys ignore the order of fields and tell everything else apart", () => {
  expect(keyOf("a", { x: 1, y: { p: 2, q: undefined } })).toBe(keyOf("a", { y: { p: 2 }, x: 1 }));
  const values = [1, 1 + 2 ** -52, "1", [1], null, Infinity, -Infinity, Number.NaN, [1, 2], [2, 1]];
  expect(new Set([keyOf("b", 1), ...values.map((value) => keyOf("a", value))]).size).toBe(values.length + 1);
});

test("the time remaining weighs costs, and leaves out reused jobs and the wait in the queue", () => {
  let clock = 0;
  const seen: JobsProgress[] = [];
  const costs = new Map(Object.entries({ reused: 100, short: 1, long: 3 }));
  const observer = trackProgress(
    costs,
    ["short", "long"],
    (progress) => seen.push(progress),
    () => clock,
  );
  const [short, long] = ["short", "long"].map((key) => ({ key, name: key, input: null }));
  clock = 500_000;
  observer.onRunning([short]);
  expect(seen.at(-1)).toEqual({ total: 3, done: 1, failed: 0, running: ["short"], secondsRemaining: undefined });
  clock += 10_000;
  observer.onEnded(short);
  expect(seen.at(-1)).toMatchObject({ done: 2, running: [], secondsRemaining: 30 });
  clock += 5_000;
  observer.onRunning([long]);
  expect(seen.at(-1)?.secondsRemaining).toBe(25);
  observer.onEnded(long, "killed");
  expect(seen.at(-1)).toMatchObject({ done: 2, failed: 1 });
});

test.each([
  [{}, Number.POSITIVE_INFINITY],
  [{ SLURM_CPUS_PER_TASK: "4", SLURM_CPUS_ON_NODE: "8" }, 4],
  [{ SLURM_CPUS_ON_NODE: "8" }, 8],
  [{ SLURM_CPUS_PER_TASK: "many" }, Number.POSITIVE_INFINITY],
])("%j allows %d cores", (environment, cores) => {
  expect(slurmCores(environment)).toBe(cores);
});

test("the cores of the library and of jobs follow Slurm's allocation, up to those of the machine", () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv("SLURM_CPUS_PER_TASK", "1");
  expect([availableCores(), allocatedThreads()]).toEqual([1, 1]);
  vi.stubEnv("SLURM_CPUS_PER_TASK", "100000");
  expect(availableCores()).toBeLessThanOrEqual(availableParallelism());
});

test("the default on a very large node is one that the solvers accept", () => {
  expect(resolveSettings({ threads: allocatedThreads(1024) }).threads).toBe(256);
});
