import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { runJobs } from "../../jobs/model.ts";
import { type SlurmOptions, slurmExecutor } from "../../jobs/slurm/executor.ts";
import { AWKWARD_NAME, CJSS, cjss, closeTo, gridEigenvalues, launch, scratch } from "../cli/run.ts";
import { reciprocal, type ToyInput } from "../jobs/toy.ts";
import { slurm, until, untilRunning, useCluster } from "./cluster.ts";

useCluster();

function awkwardFolder() {
  const folder = join(scratch(), AWKWARD_NAME);
  mkdirSync(folder);
  return folder;
}

describe("the executor", () => {
  function start(directory: string, inputs: ToyInput[], options: SlurmOptions = {}, signal?: AbortSignal) {
    const notes: string[] = [];
    const executor = slurmExecutor({
      patience: { fileMilliseconds: 500 },
      ...options,
      onNote: (text) => notes.push(text),
    });
    const jobs = inputs.map((input) => ({ name: `${AWKWARD_NAME} ${input.x}`, input }));
    const outcomes = runJobs(reciprocal, jobs, { directory, executor, signal });
    return { notes, outcomes, job: () => until(() => notes[0]?.match(/Slurm job (\d+)/)?.[1]) };
  }

  test("passes the user's options to sbatch, and threads follow the allocation", async () => {
    const sbatch = ["--cpus-per-task=2", `--comment=${AWKWARD_NAME}`, "--export=NONE"];
    const wide = start(awkwardFolder(), [{ x: 2 }], { sbatch });
    expect(slurm("squeue", "--noheader", "--states=all", `--jobs=${await wide.job()}`, "--format=%k")).toBe(
      AWKWARD_NAME,
    );
    expect(await wide.outcomes).toMatchObject([{ result: { value: 0.5, threads: 2 } }]);
    expect(await start(scratch(), [{ x: 2 }]).outcomes).toMatchObject([{ result: { threads: 1 } }]);
    expect(existsSync("injected")).toBe(false);
  });

  test("names a task that throws and one that is cancelled in the queue", async () => {
    const folder = scratch();
    const inputs = [{ x: 1, failWhileExists: folder }, { x: 2 }, { x: 4 }];
    const run = start(folder, inputs, { sbatch: ["--hold"] });
    const job = await run.job();
    slurm("scancel", `${job}_2`);
    slurm("scontrol", "release", `${job}_[0-1]`);
    expect(await run.outcomes).toMatchObject([
      { state: "failed", reason: `Slurm task ${job}_0 ended as FAILED: no reciprocal of 1 today` },
      { state: "done", result: { value: 0.5 } },
      { state: "failed", reason: expect.stringMatching(new RegExp(`^Slurm task ${job}_2 .*cancelled`, "i")) },
    ]);
  });

  test("names a job that can never start, and runs it once the time is corrected", async () => {
    const folder = scratch();
    const stuck = await start(folder, [{ x: 2 }], { sbatch: ["--time=600"] }).outcomes;
    // Slurm says PartitionConfig until its scheduler has looked at the job.
    expect(stuck).toMatchObject([{ reason: expect.stringMatching(/never start \(Partition(TimeLimit|Config)\)/) }]);
    expect(await start(folder, [{ x: 2 }], { sbatch: ["--time=5", "--quiet"] }).outcomes).toMatchObject([
      { state: "done" },
    ]);
  });

  test("waits for a busy partition, though Slurm shows the limit of another", async () => {
    // The second job waits too, so that Slurm passes over the busy partition for those behind it.
    const blocker = ["--parsable", "--output=/dev/null", "--cpus-per-task=2", "--wrap=sleep 300"];
    const blockers = [slurm("sbatch", ...blocker), slurm("sbatch", ...blocker)];
    const unblock = () => void slurm("scancel", ...blockers);
    onTestFinished(unblock);
    const runs = [
      ["--partition=main,short", "--time=30"],
      ["--partition=tiny,short", "--time=30", "--time-min=8"],
    ].map((sbatch) => start(scratch(), [{ x: 2 }], { sbatch }));
    for (const { notes, outcomes } of runs) {
      const warned = until(() => notes.find((note) => /PartitionTimeLimit.*another may.*scancel/.test(note)));
      expect(await Promise.race([warned, outcomes])).toBeTypeOf("string");
    }
    unblock();
    for (const { outcomes } of runs) expect(await outcomes).toMatchObject([{ state: "done" }]);
  });

  test.each(["--partition=short,tiny --time=30", "--partition=short,wide --time=1-0"])(
    "cancels a job with %s, which no partition can take",
    async (options) => {
      const { outcomes } = start(scratch(), [{ x: 2 }], { sbatch: options.split(" ") });
      expect(await outcomes).toMatchObject([{ reason: expect.stringContaining("could never start") }]);
    },
  );

  test("runs each task once, though the controller is paused while they are submitted", async () => {
    const [folder, controller] = [
      awkwardFolder(),
      readFileSync(join(dirname(process.env.SLURM_CONF), "slurmctld.pid"), "utf8"),
    ];
    process.kill(Number(controller), "SIGSTOP");
    const timer = setTimeout(() => process.kill(Number(controller), "SIGCONT"), 9000);
    vi.stubEnv("SBATCH_WAIT", "1");
    onTestFinished(() => void [clearTimeout(timer), process.kill(Number(controller), "SIGCONT"), vi.unstubAllEnvs()]);
    const trace = join(folder, "trace");
    expect(await start(folder, [{ x: 2, trace }]).outcomes).toMatchObject([{ state: "done" }]);
    await until(() => slurm("squeue", "--noheader") === "");
    expect(readFileSync(trace, "utf8")).toBe("2\n");
  });

  test("takes over the tasks that an interrupted run left in the queue", async () => {
    const folder = scratch();
    const [trace, gate] = [join(folder, "trace"), join(folder, "gate")];
    writeFileSync(gate, "");
    const input = { x: 4, trace, waitWhileExists: gate };
    const controller = new AbortController();
    const first = start(folder, [input], {}, controller.signal);
    const job = await first.job();
    await untilRunning(`${job}_0`);
    controller.abort(new Error("enough"));
    await expect(first.outcomes).rejects.toThrow("enough");
    expect(first.notes[1]).toContain(`scancel ${job}`);

    const second = start(folder, [input]);
    await second.job();
    rmSync(gate);
    expect(await second.outcomes).toMatchObject([{ result: { value: 0.25 } }]);
    expect(second.notes).toEqual([`Waiting for 1 task of Slurm job ${job}.`]);
    expect(readFileSync(trace, "utf8")).toBe("4\n");
  });
});

describe("with one task killed and rerun", () => {
  /** Holds element 1 of an array at its start, so that it cannot finish before it is killed. */
  const STALL = 'if (process.env.SLURM_ARRAY_TASK_ID === "1") await new Promise((go) => setTimeout(go, 300_000));';

  async function runAndKillOneTask(args: string[], cwd: string) {
    const env = { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(STALL)}` };
    const { child, output, ended } = launch([...CJSS, ...args], { cwd, env });
    await until(() => /tasks as Slurm job/.test(output.stderr) || child.exitCode !== null);
    expect(child.exitCode, output.stderr).toBe(null);
    const task = `${output.stderr.match(/tasks as Slurm job (\d+)/)?.[1]}_1`;
    await untilRunning(task);
    slurm("scancel", task);
    return { ...(await ended), task };
  }

  test("a sliced solve gives the local result", async () => {
    const cwd = awkwardFolder();
    const solve = "solve laplacian2d:40x40 --interval 1 2 --slices 3 --threads 1 --json".split(" ");
    const onSlurm = [...solve, "--executor", "slurm", "--checkpoint", AWKWARD_NAME, "--vectors", "slurm.npy"];

    const broken = await runAndKillOneTask(onSlurm, cwd);
    expect(broken.status, broken.stderr).toBe(3);
    expect(JSON.parse(broken.stdout).status).toBe("incomplete");
    expect(broken.stderr).toMatch(new RegExp(`slice \\d of 3 .*Slurm task ${broken.task} ended as CANCELLED`));

    const mended = await cjss(onSlurm, { cwd });
    expect(mended.status, mended.stderr).toBe(0);
    expect(mended.stderr).toContain("Submitted 1 task ");
    const local = await cjss([...solve, "--vectors", "local.npy"], { cwd });
    const result = JSON.parse(mended.stdout);
    expect(result).toMatchObject({ status: "converged", eigenvalues: closeTo(gridEigenvalues(40, 40, 1, 2)) });
    expect(result.eigenvalues).toEqual(JSON.parse(local.stdout).eigenvalues);
    expect(readFileSync(join(cwd, "slurm.npy")).equals(readFileSync(join(cwd, "local.npy")))).toBe(true);
    expect(existsSync(join(cwd, "injected"))).toBe(false);
  });

  test("an addon that fails to load only in the tasks is reported with the loader's reason", async () => {
    const hook =
      'if (process.env.SLURM_ARRAY_TASK_ID) process.dlopen = () => { throw new Error("GLIBC_9 not found"); };';
    const env = { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(hook)}` };
    const { stdout, stderr } = await cjss("solve laplacian2d:20 --lowest 3 --json --executor slurm", {
      cwd: scratch(),
      env,
    });
    expect(JSON.parse(stdout)).toMatchObject({
      backend: "wasm",
      warnings: [expect.stringContaining("GLIBC_9 not found")],
    });
    expect(stderr.match(/In a Slurm task: .*does not load \(GLIBC_9/g)).toHaveLength(1);
  });

  test("a pencil's lowest pairs give the local result", async () => {
    const cwd = scratch();
    const solve = "solve laplacian2d:30x20 --mass laplacian2d:20x30 --lowest 40 --slices 2 --threads 1 --json";
    const [onSlurm, local] = [await cjss(`${solve} --executor slurm`, { cwd }), await cjss(solve)].map(({ stdout }) =>
      JSON.parse(stdout),
    );
    expect(onSlurm).toMatchObject({ status: "converged", slices: 2, eigenvalues: local.eigenvalues });
    expect(local.eigenvalues).toHaveLength(40);
  });

  test("Table 6 gives the local result", async () => {
    const cwd = awkwardFolder();
    const table6 = "experiment table6 --matrix laplacian2d:40x33 --interval 1.8 2.2 --threads 1".split(" ");
    const onSlurm = [...table6, "--executor", "slurm", "--out", "slurm"];

    const broken = await runAndKillOneTask(onSlurm, cwd);
    expect(broken.status, broken.stderr).toBe(3);
    expect(broken.stderr).toMatch(new RegExp(`table6 .*Slurm task ${broken.task} ended as CANCELLED`));

    const mended = await cjss(onSlurm, { cwd });
    expect(mended.status, mended.stderr).toBe(0);
    expect(mended.stderr.match(/Submitted \d+/g)).toEqual(["Submitted 1"]);
    await cjss([...table6, "--out", "local"], { cwd });
    const untimed = (out: string) =>
      parse<Record<string, string>>(readFileSync(join(cwd, out, "table6.csv")), { columns: true }).map((row) =>
        Object.fromEntries(Object.entries(row).filter(([column]) => !column.includes("seconds"))),
      );
    expect(untimed("slurm")).toMatchObject(["4", "8"].map((M) => ({ M, speedup: expect.stringMatching(/^\d/) })));
    expect(untimed("slurm")).toEqual(untimed("local"));
  });
});
