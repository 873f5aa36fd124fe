import { expect, test } from "vitest";
import { cgroupBytes, cgroupCores, processLimit } from "../../runtime/machine.ts";

const reading = (files) => (path: string) => files[path] ?? "";
const VERSION_2 = "30 24 0:26 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw\n";

test("a limit on a parent group counts, as Slurm sets it, and cached files are free", () => {
  const read = reading({
    "/proc/self/cgroup": "0::/job_7/step_0/task_0\n",
    "/proc/self/mountinfo": VERSION_2,
    "/sys/fs/cgroup/job_7/memory.max": "500\n",
    "/sys/fs/cgroup/job_7/memory.current": "300\n",
    "/sys/fs/cgroup/job_7/memory.stat": "anon 200\ninactive_file 60\nactive_file 40\n",
    "/sys/fs/cgroup/job_7/cpu.max": "250000 100000\n",
    "/sys/fs/cgroup/job_7/step_0/task_0/memory.max": "max\n",
    "/sys/fs/cgroup/job_7/step_0/task_0/cpu.max": "max 100000\n",
  });
  expect([cgroupBytes(read), cgroupCores(read)]).toEqual([300, 2]);
});

test("version 1 is read, in a container that mounts its own group as the top", () => {
  const read = reading({
    "/proc/self/cgroup": "4:memory:/docker/a/inner\n3:cpu,cpuacct:/docker/a\n0::/\n",
    "/proc/self/mountinfo": `${VERSION_2}1 2 0:1 /docker/a /m rw - cgroup cgroup rw,memory\n1 2 0:2 /docker/a /c rw - cgroup cgroup rw,cpu,cpuacct\n`,
    "/m/memory.limit_in_bytes": "1000\n",
    "/m/memory.usage_in_bytes": "700\n",
    "/m/memory.stat": "inactive_file 1\ntotal_inactive_file 50\n",
    "/m/inner/memory.limit_in_bytes": "9223372036854771712\n",
    "/c/cpu.cfs_quota_us": "50000\n",
    "/c/cpu.cfs_period_us": "100000\n",
  });
  expect([cgroupBytes(read), cgroupCores(read)]).toEqual([350, 1]);
});

test("without cgroups there is no limit", () => {
  expect([cgroupBytes(reading({})), cgroupCores(reading({}))]).toEqual([
    Number.POSITIVE_INFINITY,
    Number.POSITIVE_INFINITY,
  ]);
});

test("the tighter of ulimit -v and ulimit -d counts, less what the process has mapped and room for its heap", () => {
  const under = (space, data) =>
    processLimit(
      reading({
        "/proc/self/limits": `Max data size  ${data}  unlimited  bytes\nMax address space  ${space}  9000000000  bytes\n`,
        "/proc/self/status": "VmPeak:\t 2000000 kB\nVmSize:\t 1000000 kB\nVmData:\t  500000 kB\n",
      }),
    );
  expect(under(4e9, "unlimited")).toEqual({ name: "ulimit -v", left: 4e9 - 1024e6 - 128e6 });
  expect(under(4e9, 532e6)).toEqual({ name: "ulimit -d", left: 10e6 });
  expect(under("unlimited", "unlimited")).toBeUndefined();
});
