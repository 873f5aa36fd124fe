// What a healthy one-node cluster cannot show. The real one is in test/slurm/.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { runJobs } from "../../jobs/model.ts";
import { slurmExecutor } from "../../jobs/slurm/executor.ts";
import { shellQuote } from "../../jobs/slurm/script.ts";
import { InputError } from "../../matrix/errors.ts";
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

function run(count: number, sbatch: string[] = [], directory = scratch()) {
  const jobs = Array.from({ length: count }, (_, x) => ({ name: `${x}`, input: { x } }));
  return runJobs(reciprocal, jobs, { directory, executor: slurmExecutor({ sbatch }) });
}

test.each([AWKWARD_NAME, "", "two\nlines", "'", "-n *"])("the shell reads quoted %j as that text", (text) => {
  expect(execFileSync("sh", ["-c", `printf %s ${shellQuote(text)}`], { cwd: scratch() }).toString()).toBe(text);
});

test.each(["--array=1-3", "-a1", "--wrap=true", "--wait", "script.sh", "-p short"])(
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
