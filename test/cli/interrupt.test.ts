import { expect, test } from "vitest";
import { CJSS, launch } from "./run.ts";

const INTERRUPT = new URL("../../scripts/cli/interrupt.ts", import.meta.url).href;
const CTRL_C = 'process.kill(process.pid, "SIGINT");';
const WORK = 'writeSync(1, "went on");';

test.each([
  ["just before a computation", `${CTRL_C} await killable(async () => { ${WORK} }).catch(() => {});`],
  ["in a computation that never pauses", `await killable(async () => { ${CTRL_C} ${WORK} });`],
  ["in a wait that ignores the signal", `${CTRL_C} setTimeout(() => { ${WORK} }, 100_000);`],
])("Ctrl-C %s ends the process", async (_when, code) => {
  const program = `import { writeSync } from "node:fs";
    import { killable, listenForInterrupts } from ${JSON.stringify(INTERRUPT)};
    listenForInterrupts(); ${code}`;
  const { ended } = launch([...CJSS.slice(0, -1), "--input-type=module", "--eval", program]);
  expect(await ended).toMatchObject({ signal: "SIGINT", stdout: "" });
});
