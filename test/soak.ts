/** `npm run soak -- [cases] [first seed]`: exits with 1 if a result is falsely converged, or one that is owed is not given. */
import { runTrial } from "./support/hard-problems.ts";
import { runComplexTrial, runSingularTrial } from "./support/hard-reductions.ts";

const REDUCTIONS = [runComplexTrial, runSingularTrial, (seed: number) => runSingularTrial(seed, 1)];

const [cases = 20_000, first = 1] = process.argv.slice(2).map(Number);
const tally = { right: 0, declined: 0, "gave up": 0, wrong: 0 };
const methods = new Map<string, number>();
for (let seed = first; seed < first + cases; seed++) {
  const start = performance.now();
  const { description, method, outcome, detail } = await (REDUCTIONS[seed % 12] ?? runTrial)(seed);
  const seconds = (performance.now() - start) / 1000;
  tally[outcome]++;
  if (method) methods.set(method, (methods.get(method) ?? 0) + 1);
  if (outcome === "wrong" || outcome === "gave up")
    console.log(`${outcome}: ${description}\n  ${method ?? ""} ${detail}`);
  else if (seconds > 3) console.log(`${seconds.toFixed(1)} s: ${description} ${method ?? detail}`);
  if ((seed - first + 1) % 1000 === 0 || seed === first + cases - 1)
    console.log(JSON.stringify({ ...tally, ...Object.fromEntries(methods) }));
}
process.exitCode = tally.wrong + tally["gave up"] > 0 ? 1 : 0;
