import { compiled } from "../precompiled.ts";
import type { FrontTree } from "../scalar/ordering/fronts.ts";

/** In seconds. Less work than this is not worth waking a thread for. */
const LEAST_SHARE = 1e-3;
const MOST_SPLITS_PER_THREAD = 64;
const GRAINS_PER_THREAD = 64;

export interface Schedule {
  readonly workers: number;
  /** The thread of each front, or `workers` at the top of the tree, which the threads share front by front. */
  readonly owners: Int32Array;
}

/** Geist and Ng's mapping: the heaviest subtree is split, for as long as that evens out the threads' loads. */
export function schedule(fronts: FrontTree, threads: number): Schedule {
  const owners = new Int32Array(fronts.parents.length);
  if (threads === 1) return { workers: 1, owners };
  const { own, seconds, sizes } = compiled.weighSubtrees(fronts);
  /** The roots of the subtrees that make up the fronts [from, to). */
  const rootsIn = (from: number, to: number): number[] => {
    const roots: number[] = [];
    for (let root = to - 1; root >= from; root -= sizes[root]) roots.push(root);
    return roots;
  };

  const roots = rootsIn(0, owners.length);
  let total = roots.reduce((sum, root) => sum + seconds[root], 0);
  const workers = Math.max(1, Math.min(threads, Math.floor(total / LEAST_SHARE)));
  if (workers === 1) return { workers, owners };
  const grain = total / (GRAINS_PER_THREAD * workers);
  // The light subtrees fill in wherever there is room, so the search can leave them out.
  const light: number[] = [];
  const heavyOf = (all: number[]): number[] => {
    for (const root of all) if (seconds[root] <= grain) light.push(root);
    return all.filter((root) => seconds[root] > grain);
  };
  let heavy = heavyOf(roots);
  let best = { span: Number.POSITIVE_INFINITY, heavy, lightCount: light.length };
  for (let splits = 0, top = 0; splits < MOST_SPLITS_PER_THREAD * workers; splits++) {
    heavy.sort((a, b) => seconds[b] - seconds[a]);
    const longest = Math.max(total / workers, ...deal(heavy, seconds, workers).loads);
    if (longest + top < best.span) best = { span: longest + top, heavy, lightCount: light.length };
    if (longest < (1.01 * total) / workers) break;
    const [heaviest] = heavy;
    top += 0.8 * own[heaviest];
    total -= own[heaviest];
    if (top > best.span || total < grain) break;
    heavy = heavy.slice(1).concat(heavyOf(rootsIn(heaviest + 1 - sizes[heaviest], heaviest)));
  }

  const subtrees = best.heavy.concat(light.slice(0, best.lightCount));
  const { threadOf } = deal(subtrees, seconds, workers);
  const used = Math.min(workers, subtrees.length);
  owners.fill(used);
  for (const [i, root] of subtrees.entries()) owners.fill(threadOf[i], root + 1 - sizes[root], root + 1);
  return { workers: used, owners };
}

/** Each subtree goes to the thread with the least load so far. */
function deal(
  roots: readonly number[],
  seconds: Float64Array,
  workers: number,
): { loads: number[]; threadOf: number[] } {
  const loads = new Array<number>(workers).fill(0);
  const threadOf = roots.map((root) => {
    const lightest = loads.indexOf(Math.min(...loads));
    loads[lightest] += seconds[root];
    return lightest;
  });
  return { loads, threadOf };
}
