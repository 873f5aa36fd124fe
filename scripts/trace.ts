/** `npm run trace`: shows what "auto" weighs for a problem, and each method's predicted time beside its real one. */
import yargs from "yargs/yargs";
import { loadMatrix } from "../datasets/load.ts";
import { InputError } from "../runtime/errors.ts";
import type { Request } from "../solvers/methods/method.ts";
import { Declined } from "../solvers/numerics/budget.ts";
import { choosePlans } from "../solvers/plan/choose.ts";
import { allowedMethods } from "../solvers/plan/usable.ts";
import { resolveRealSelection } from "../solvers/problem/selection.ts";
import { reduce } from "../solvers/reductions/reduce.ts";
import { solvePencil, withRequest } from "../solvers/solve-pencil.ts";
import { integerFlag, positiveFlag, textFlag } from "./cli/flags/numbers.ts";
import { selectionFlags, selectionFrom } from "./cli/flags/selection.ts";

const flags = yargs(process.argv.slice(2))
  .usage('npm run trace -- <matrix> SELECTION\n\nShow the plans that "auto" weighs, and time each method.')
  .options({
    ...selectionFlags,
    mass: textFlag("mass", "The mass matrix"),
    threads: integerFlag("threads", "Threads to use"),
    limit: positiveFlag("limit", "Leave out a method that is predicted to take more seconds (default 10)"),
  })
  .demandCommand(1, 1)
  .version(false)
  .strictOptions()
  .parseSync();

const { matrix, mass } = await loadMatrix(String(flags._[0]), { mass: flags.mass });
const { pencil, selection, settings } = await reduce(matrix, selectionFrom(flags), { mass, threads: flags.threads });

/** The plans in the order in which they would be tried, without the fall-backs that are not worked out. */
async function describePlans(request: Request): Promise<string> {
  const plans = (await choosePlans(request)).flatMap((choice) => (typeof choice === "function" ? [] : [choice]));
  const described = plans.map(
    ({ method, seconds, bytes, count }) =>
      `${method.name} ${seconds.toPrecision(2)} s, ${Math.round(bytes / 1e6)} MB, for ${Math.round(count)} pairs`,
  );
  return described.join("; then ");
}

for (const method of ["auto", ...allowedMethods(settings).map(({ name }) => name)]) {
  const own = { ...settings, method, maxSeconds: method === "auto" ? settings.maxSeconds : (flags.limit ?? 10) };
  console.log(method);
  try {
    console.log(`  plans  ${await withRequest(pencil, resolveRealSelection(selection), own, describePlans)}`);
    const start = performance.now();
    const { status, message, eigenvalues, matvecs, work, ...result } = await solvePencil({
      pencil,
      selection,
      settings: own,
    });
    const time = `${result.method} ${((performance.now() - start) / 1000).toPrecision(2)} s`;
    const counts = `${matvecs} products, ${work.factorisations ?? 0} factorisations, ${work.solves ?? 0} solves`;
    console.log(`  ran    ${status === "converged" ? `${time}, ${eigenvalues.length} pairs, ${counts}` : message}`);
  } catch (error) {
    if (!(error instanceof InputError || error instanceof Declined)) throw error;
    console.log(`  ${error.message}`);
  }
}
