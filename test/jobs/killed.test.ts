import { readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { writeFileAtomic } from "../../datasets/write/atomic.ts";
import { CJSS, launch, scratch } from "../cli/run.ts";

const ATOMIC = new URL("../../datasets/write/atomic.ts", import.meta.url).href;
const hoursAgo = (hours: number) => new Date(Date.now() - hours * 3_600_000);

/** Starts a process that writes its standard input to `path`, and waits for its temporary file. */
async function startWriter(folder: string, name: string) {
  const before = readdirSync(folder);
  const code = `import(${JSON.stringify(ATOMIC)}).then((m) => m.writeFileAtomic(process.argv[1], process.stdin))`;
  const writer = launch([...CJSS.slice(0, -1), "--eval", code, join(folder, name)], { input: null });
  onTestFinished(() => void writer.child.kill());
  const temporary = await vi.waitUntil(() => readdirSync(folder).find((file) => !before.includes(file)), 60_000);
  return { ...writer, temporary };
}

test("the file of a killed writer is cleared away, and a living writer finishes however long it was silent", async () => {
  const folder = scratch();
  const [killed, living] = [await startWriter(folder, "killed"), await startWriter(folder, "living")];
  killed.child.kill("SIGKILL");
  await killed.ended;
  utimesSync(join(folder, living.temporary), hoursAgo(100), hoursAgo(100));
  await writeFileAtomic(join(folder, "next"), "");
  expect(readdirSync(folder).sort()).toEqual([living.temporary, "next"]);
  living.child.stdin?.end("whole");
  await living.ended;
  expect(readFileSync(join(folder, "living"), "utf8")).toBe("whole");
});

test.each([
  ["another host's", ".cjss-0123456789ab-99999999-0123456789abcdef.tmp", 23, true],
  ["another host's", ".cjss-0123456789ab-99999999-0123456789abcdef.tmp", 25, false],
  ["a release's", ".cjss-0123456789abcdef.tmp", 23, true],
  ["a release's", ".cjss-0123456789abcdef.tmp", 25, false],
  ["the user's", ".cjss-notes.tmp", 25, true],
])("%s file %s, silent for %i hours, stays: %s", async (_, name, hours, stays) => {
  const folder = scratch();
  writeFileSync(join(folder, name), "");
  utimesSync(join(folder, name), hoursAgo(hours), hoursAgo(hours));
  await writeFileAtomic(join(folder, "next"), "");
  expect(readdirSync(folder).includes(name)).toBe(stays);
});
