export * from "./browser.ts";
export { type LoadedMatrix, type LoadOptions, loadGeneralMatrix, loadMatrix } from "./datasets/load.ts";
