import { isDeepStrictEqual } from "node:util";
import { canonicalJson } from "../../jobs/json.ts";
import { PAPER_MATRIX_NAMES } from "../paper/matrices.ts";
import { groupByCell } from "../summary/select.ts";
import type { Measurement, Results } from "../types.ts";

/**
 * Lays a run over the results that were there. Cells that it did not run stay. A cell that it did run keeps an older
 * seed only if that was measured in the same way, so that no median mixes two settings or two machines.
 */
export function mergeResults<Value>(old: Results<Value>, fresh: Results<Value>): Results<Value> {
  const freshByCell = groupByCell(fresh.measurements);
  const cells = groupByCell(old.measurements);
  for (const [cell, measured] of freshByCell) {
    const kept = (cells.get(cell) ?? []).filter(
      (older) => measured.every(({ seed }) => seed !== older.seed) && isComparable(older, measured[0]),
    );
    cells.set(
      cell,
      [...measured, ...kept].sort((a, b) => a.seed - b.seed),
    );
  }

  const problems = latestBy([...old.problems, ...fresh.problems], ({ id }) => id);
  // An absence is remembered for the paper's matrices alone: nothing could clear it for a name tried once.
  const absent = [...old.notRun.filter(({ matrix }) => PAPER_MATRIX_NAMES.includes(matrix)), ...fresh.notRun];
  return {
    problems: problems.sort((a, b) => paperOrder(a.name) - paperOrder(b.name)),
    measurements: [...cells.values()].flat(),
    notRun: latestBy(absent, ({ matrix }) => matrix).filter(({ matrix }) =>
      problems.every(({ name }) => name !== matrix),
    ),
  };
}

/** How often a solve was timed does not change what it is. */
function isComparable(a: Measurement<unknown>, b: Measurement<unknown>): boolean {
  const work = ({ settings }: Measurement<unknown>): string => canonicalJson({ ...Object(settings), samples: 0 });
  return isDeepStrictEqual(a.environment, b.environment) && work(a) === work(b);
}

function latestBy<Item>(items: Item[], keyOf: (item: Item) => string): Item[] {
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}

function paperOrder(name: string): number {
  return PAPER_MATRIX_NAMES.includes(name) ? PAPER_MATRIX_NAMES.indexOf(name) : PAPER_MATRIX_NAMES.length;
}
