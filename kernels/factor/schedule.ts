import { loops } from "../precompiled/index.ts";
import type { FrontTree } from "../scalar/ordering/fronts.ts";

/** In seconds. Less work than this is not worth waking a thread for. */
const LEAST_SHARE = 1e-3;
const MOST_SUBTREES_PER_THREAD = 16;

export interface Schedule {
  readonly workers: number;
  /** The thread of each front, or `workers` at the top of the tree, which the threads share front by front. */
  readonly owners: Int32Array;
}

/** Geist and Ng's mapping: the heaviest subtree is split, for as long as that evens out the threads' loads. */
export function schedule(fronts: FrontTree, threads: number): Schedule {
  const owners = new Int32Array(fronts.parents.length);
  if (threads === 1) return { workers: 1, owners };
  const { own, seconds, sizes } = loops.weighSubtrees(fronts);
  /** The roots of the subtrees that make up the fronts [from, to). */
  const rootsIn = (from: number, to: number): number[] => {
    const roots: number[] = [];
    for (let root = to - 1; root >= from; root -= sizes[root]) roots.push(root);
    return roots;
  };

  let roots = rootsIn(0, owners.length);
  const total = roots.reduce((sum, root) => sum + seconds[root], 0);
  const workers = Math.max(1, Math.min(threads, Math.floor(total / LEAST_SHARE)));
  let best = { span: Number.POSITIVE_INFINITY, dealt: [roots] };
  for (let splits = 0, top = 0; splits < MOST_SUBTREES_PER_THREAD * workers && roots.length > 0; splits++) {
    roots.sort((a, b) => seconds[b] - seconds[a]);
    const loads = new Array<number>(workers).fill(0);
    const dealt = loads.map((): number[] => []);
    for (const root of roots) {
      const lightest = loads.indexOf(Math.min(...loads));
      loads[lightest] += seconds[root];
      dealt[lightest].push(root);
    }
    const span = Math.max(...loads) + top;
    if (span < best.span) best = { span, dealt };
    if (Math.max(...loads) < 1.02 * Math.min(...loads)) break;
    const [heaviest] = roots;
    top += 0.8 * own[heaviest];
    roots = roots.slice(1).concat(rootsIn(heaviest + 1 - sizes[heaviest], heaviest));
  }

  const dealt = best.dealt.filter((each) => each.length > 0);
  owners.fill(dealt.length);
  for (const [thread, each] of dealt.entries())
    for (const root of each) owners.fill(thread, root + 1 - sizes[root], root + 1);
  return { workers: dealt.length, owners };
}
