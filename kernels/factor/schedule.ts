import { type FrontTree, frontEntries, frontFlops } from "./fronts.ts";

/** In seconds. Less work than this is not worth waking a thread for. */
const LEAST_SHARE = 1e-3;
const MOST_SUBTREES_PER_THREAD = 16;

export interface Schedule {
  /** The fronts: each thread's subtrees, and then the top of the tree, which the threads share front by front. */
  readonly sequence: Int32Array;
  /** Thread t has the places [shares[t], shares[t + 1]) of the sequence. */
  readonly shares: Int32Array;
}

/** Geist and Ng's mapping: the heaviest subtree is split, for as long as that evens out the threads' loads. */
export function schedule({ parents, columns, below }: FrontTree, threads: number): Schedule {
  const count = parents.length;
  const fronts = parents.map((_, front) => front);
  if (threads === 1) return { sequence: fronts, shares: Int32Array.of(0, count) };
  // Eliminating, assembling, and a few dozen solves.
  const ownSeconds = (f: number): number =>
    2e-11 * frontFlops(columns[f], below[f]) + 1e-9 * below[f] ** 2 + 2e-8 * frontEntries(columns[f], below[f]) + 1e-6;
  const seconds = new Float64Array(count);
  const sizes = new Int32Array(count);
  for (let front = 0; front < count; front++) {
    seconds[front] += ownSeconds(front);
    sizes[front]++;
    if (parents[front] < 0) continue;
    seconds[parents[front]] += seconds[front];
    sizes[parents[front]] += sizes[front];
  }
  /** The roots of the subtrees that make up the fronts [from, to). */
  const rootsIn = (from: number, to: number): number[] => {
    const roots: number[] = [];
    for (let root = to - 1; root >= from; root -= sizes[root]) roots.push(root);
    return roots;
  };

  let roots = rootsIn(0, count);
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
    top += 0.8 * ownSeconds(heaviest);
    roots = roots.slice(1).concat(rootsIn(heaviest + 1 - sizes[heaviest], heaviest));
  }
  return inSequence(
    fronts,
    best.dealt.filter((own) => own.length > 0),
    sizes,
  );
}

function inSequence(fronts: Int32Array, dealt: readonly number[][], sizes: Int32Array): Schedule {
  const owners = new Int32Array(fronts.length).fill(dealt.length);
  const shares = new Int32Array(dealt.length + 1);
  for (const [thread, roots] of dealt.entries()) {
    for (const root of roots) owners.fill(thread, root + 1 - sizes[root], root + 1);
    shares[thread + 1] = roots.reduce((sum, root) => sum + sizes[root], shares[thread]);
  }
  const next = shares.slice();
  const sequence = new Int32Array(fronts.length);
  for (let front = 0; front < fronts.length; front++) sequence[next[owners[front]]++] = front;
  return { sequence, shares };
}
