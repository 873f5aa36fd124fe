import type { Conditioning } from "../instruments/conditioning.ts";
import type { Facts } from "../instruments/facts.ts";
import type { Panel } from "../instruments/series-error.ts";
import type { SolveRecord } from "../instruments/timed-solve.ts";
import { loadResults } from "../runner/results-file.ts";
import { table3, table4 } from "../tables/conditioning.ts";
import { figure1 } from "../tables/figure1.ts";
import { table2 } from "../tables/table2.ts";
import { table5 } from "../tables/table5.ts";
import { table6 } from "../tables/table6.ts";
import type { Results } from "../types.ts";

/** The results that the verdicts and the charts are drawn from. */
export interface Evidence {
  readonly figure1: Results<Panel[]>;
  readonly table2: Results<Facts>;
  readonly table3: Results<Conditioning>;
  readonly table4: Results<Conditioning>;
  readonly table5: Results<SolveRecord>;
  readonly table6: Results<SolveRecord>;
}

export async function loadEvidence(out: string): Promise<Evidence> {
  return {
    figure1: await loadResults(out, figure1),
    table2: await loadResults(out, table2),
    table3: await loadResults(out, table3),
    table4: await loadResults(out, table4),
    table5: await loadResults(out, table5),
    table6: await loadResults(out, table6),
  };
}
