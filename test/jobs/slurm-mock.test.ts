// What a healthy one-node cluster cannot show. The real one is in test/slurm/.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { cellJob } from "../../experiments/runner/cell-job.ts";
import { localExecutor } from "../../jobs/local.ts";
import { runJobs } from "../../jobs/model.ts";
import { slurmExecutor } from "../../jobs/slurm/executor.ts";
import { shellQuote } from "../../jobs/slurm/script.ts";
import { keyOf, resultPath, saveRecord } from "../../jobs/store.ts";
import { InputError } from "../../runtime/errors.ts";
import { AWKWARD_NAME, scratch } from "../cli/run.ts";
import { reciprocal } from "./toy.ts";

afterEach(() => vi.unstubAllEnvs());

/** Makes these shell scripts the only programs on the PATH. */
function mockPrograms(programs: Record<string, string>) {
  const folder = scratch();
  for (const [name, body] of Object.entries(programs)) {
    writeFileSync(join(folder, name), `#!/bin/sh\ncd ${shellQuote(folder)}\n${body}\n`, { mode: 0o755 });
  }
  vi.stubEnv("PATH", folder);
  return folder;
}

function run(count: number, sbatch: string[] = [], directory = scratch(), options = {}, signal?) {
  const jobs = Array.from({ length: count }, (_, x) => ({ name: `${x}`, input: { x } }));
  return runJobs(reciprocal, jobs, {
    directory,
    signal,
    executor: slurmExecutor({ sbatch, patience: { fileMilliseconds: 0 }, ...options }),
  });
}

test.each([AWKWARD_NAME, "", "two\nlines", "'", "-n *"])("the shell reads quoted %j as that text", (text) => {
  expect(execFileSync("sh", ["-c", `printf %s ${shellQuote(text)}`], { cwd: scratch() }).toString()).toBe(text);
});

test.each(["--array=1-3", "-a1", "--wrap=true", "--wait", "-QW", "--test", "script.sh", "-p short"])(
  "sbatch %s is refused",
  (option) => {
    expect(() => slurmExecutor({ sbatch: [option] })).toThrow(InputError);
  },
);

test("a machine without Slurm is told so", async () => {
  mockPrograms({});
  await expect(run(1)).rejects.toThrow("needs sbatch, which is not on the PATH");
});

test("sbatch's refusal is passed on, and leaves no submission behind", async () => {
  mockPrograms({ sbatch: "echo 'invalid partition' >&2; exit 1" });
  const directory = scratch();
  await expect(run(1, [], directory)).rejects.toThrow("sbatch failed: invalid partition");
  expect(readdirSync(join(directory, "slurm"))).toEqual([]);
});

test("more tasks than an array may hold go into several, with the user's limit", async () => {
  const folder = mockPrograms({ sbatch: 'echo "$@" >> calls; echo $$', squeue: "" });
  await run(1003, ["--array=%5"]);
  expect(readFileSync(join(folder, "calls"), "utf8").match(/--array=\S+/g)).toEqual([
    "--array=0-999%5",
    "--array=0-2%5",
  ]);
});

test("a controller that is briefly down, or a suspended task, is waited for, on the cluster that sbatch names", async () => {
  mockPrograms({
    sbatch: "echo '7;east'",
    squeue: `case "$*" in *--clusters=east*) ;; *) exit 0;; esac
      [ -e first ] || { : > first; exit 1; }
      [ -e second ] || { : > second; echo '7_0 SUSPENDED'; echo '7_1 PENDING'; exit 0; }
      echo 'CLUSTER: east'; echo '7_0 TIMEOUT'; echo '7_1 FAILED'`,
  });
  expect(await run(2)).toMatchObject([
    { state: "failed", reason: "Slurm task 7_0 ended as TIMEOUT" },
    { state: "failed", reason: expect.stringContaining("can the nodes write to") },
  ]);
});

const calls = (folder: string) => readFileSync(join(folder, "calls"), "utf8").match(/--array=\S+/g);
/** Leaves the path of the batch script in `script`. */
const RECORD = 'echo "$@" >> calls; for script; do :; done';

test.each([
  ["times out", "echo 'Socket timed out on send/recv operation' >&2; exit 1"],
  ["prints nothing", "exit 0"],
])("an array that was accepted though sbatch %s is found, and not submitted again", async (_, ending) => {
  const folder = mockPrograms({
    sbatch: `${RECORD}; echo "9_0 TIMEOUT None|$script" > queue; ${ending}`,
    squeue: "[ -e down ] || { : > down; exit 1; }; read -r line < queue; echo $line",
  });
  expect(await run(1)).toMatchObject([{ reason: "Slurm task 9_0 ended as TIMEOUT" }]);
  expect(calls(folder)).toHaveLength(1);
});

test("an array that never arrived is withdrawn, so that it does nothing if it turns up, and is submitted again", async () => {
  const folder = mockPrograms({
    sbatch: `${RECORD}; [ -e first ] && echo 9 && exit; echo "$script" > first; echo 'Unable to contact slurm controller' >&2; exit 1`,
    squeue: "",
  });
  const directory = scratch();
  await run(1, [], directory);
  expect(calls(folder)).toHaveLength(2);
  execFileSync("/bin/sh", [readFileSync(join(folder, "first"), "utf8").trim()], { env: { SLURM_ARRAY_TASK_ID: "0" } });
  expect(readdirSync(directory)).toEqual(["slurm"]);
});

test("a run that gave up on the controller leaves the next to find its array", async () => {
  const folder = mockPrograms({
    sbatch: `${RECORD}; echo "9_0 RUNNING None|$script" > queue; echo 'Socket timed out' >&2; exit 1`,
    squeue: "[ -e up ] || exit 1; read -r line < queue; echo $line",
  });
  const [directory, notes, controller] = [scratch(), [], new AbortController()];
  await expect(run(1, [], directory, { patience: { outageMilliseconds: 0 } })).rejects.toThrow(/may be queued/);
  writeFileSync(join(folder, "up"), "");
  const onNote = (text) => controller.abort(new Error(`${notes.push(text)}`));
  await expect(run(1, ["-Meast"], directory, { onNote }, controller.signal)).rejects.toThrow();
  expect([calls(folder).length, notes[0]]).toEqual([1, "Waiting for 1 task of Slurm job 9."]);
});

test("arrays follow MaxArraySize", async () => {
  const folder = mockPrograms({
    sbatch: `${RECORD}; echo $$`,
    squeue: "",
    scontrol: "echo 'MaxArraySize            = 4'",
  });
  await run(6);
  expect(calls(folder)).toEqual(["--array=0-3", "--array=0-1"]);
});

test("at a submit limit, the rest follows when tasks have ended", async () => {
  const folder = mockPrograms({
    sbatch: `case "$*" in *--array=0-[01]\\ *) [ -e full ] || { ${RECORD}; : > full; echo $$; exit; };; esac
      echo QOSMaxSubmitJobPerUserLimit >&2; exit 1`,
    squeue: "/bin/rm -f full",
  });
  expect(await run(4)).toHaveLength(4);
  expect(calls(folder)).toEqual(["--array=0-1", "--array=0-1"]);
  mockPrograms({ sbatch: "echo AssocMaxSubmitJobLimit >&2; exit 1" });
  await expect(run(4)).rejects.toThrow("AssocMaxSubmitJobLimit");
});

test("a task that Slurm has forgotten gets time for its file to appear", async () => {
  mockPrograms({ sbatch: "echo 9", squeue: "" });
  const directory = scratch();
  const onNote = () => setTimeout(saveRecord, 1000, resultPath(directory, keyOf("reciprocal", { x: 0 })), "late");
  expect(await run(1, [], directory, { onNote, patience: {} })).toMatchObject([{ result: "late" }]);
});

test("a wait is explained, and the hint to cancel names the cluster", async () => {
  mockPrograms({ sbatch: "echo '7;east'", squeue: "echo '7_0 PENDING JobHeldAdmin|'" });
  const [notes, controller] = [[], new AbortController()];
  const onNote = (text) => notes.push(text) === 2 && controller.abort(new Error("enough"));
  await expect(run(1, [], scratch(), { onNote }, controller.signal)).rejects.toThrow("enough");
  expect(notes.slice(1)).toEqual([
    "Slurm job 7 is waiting: JobHeldAdmin.",
    expect.stringMatching(/scancel --clusters=east 7$/),
  ]);
});

test.each([
  ["DependencyNeverSatisfied", "exit 1", "could never start"],
  ["QOSMaxWallDurationPerJobLimit", "echo JobState=PENDING Partition=a", "could never start"],
  ["QOSMaxWallDurationPerJobLimit", "echo JobState=PENDING Partition=a,b", "ended as TIMEOUT"],
  ["PartitionTimeLimit", "echo JobState=RUNNING Partition=a", "ended as TIMEOUT"],
  ["PartitionTimeLimit", "exit 1", "ended as TIMEOUT"],
])("a task that waits for %s, where scontrol does `%s`, %s", async (reason, scontrol, ending) => {
  const squeue = `[ -e asked ] && echo '7_0 TIMEOUT' && exit; : > asked; echo '7_0 PENDING ${reason}|'`;
  mockPrograms({ sbatch: "echo 7", scancel: "", scontrol, squeue });
  expect(await run(1)).toMatchObject([{ reason: expect.stringContaining(ending) }]);
});

test("a cell is known by what is asked of the nodes, and not by the time limit", () => {
  const input = { experiment: "table6", settings: {}, seed: 1 };
  const executors = [[], ["--time=5"], ["--cpus-per-task=8"], ["--partition=fast"]].map((sbatch) =>
    slurmExecutor({ sbatch }),
  );
  const keys = [...executors, localExecutor()].map((executor) => keyOf("cell", cellJob("", input, executor).identity));
  expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 0, 2, 3, 4]);
});
