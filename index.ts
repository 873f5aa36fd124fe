import * as load from "./datasets/load.ts";
import { explainingShortage } from "./runtime/memory.ts";

export * from "./browser.ts";
export type { LoadedGeneralMatrix, LoadedMatrix, LoadOptions } from "./datasets/load.ts";

export const loadMatrix: typeof load.loadMatrix = explainingShortage(load.loadMatrix, "The matrix");
export const loadGeneralMatrix: typeof load.loadGeneralMatrix = explainingShortage(
  load.loadGeneralMatrix,
  "The matrix",
);
