import type { MatrixRequest } from "./types.ts";

/** Small problems that need no file and no network. Like the paper's, each interval lies inside the spectrum. */
export const GENERATED_PROBLEMS: readonly MatrixRequest[] = [
  { source: "laplacian2d:40x33", interval: [1.8, 2.2] },
  { source: "laplacian3d:10x11x12", interval: [2.5, 3] },
  { source: "anderson3d:11,disorder=4,seed=1", interval: [-3.6, -3.1] },
  { source: "rgg:1500,seed=1", interval: [4, 5] },
];
