import { node } from "../../runtime/host.ts";
import { messageOf } from "../../runtime/realm.ts";
import type { CompiledScalar, Engine, KernelClasses } from "./classes.ts";

export interface Addon extends KernelClasses {
  Scalar: new (engine: Engine) => CompiledScalar;
  /** Those this processor has, fastest first. */
  instructionSets(): string[];
  createEngine(threads: number, instructionSet: string): Engine;
  closeEngine(engine: Engine): void;
  /** Returns the index of the first element that starts a large page or, in an array below 4 MiB, a cache line. */
  useLargePages(array: Float64Array): number;
  dropPages(array: Float64Array): void;
  releaseArray(array: Float64Array): void;
}

/** The package's folder, whether this file runs from source or from dist/. For Node.js only. */
export function packageRoot(): string {
  const [fs, path] = [process.getBuiltinModule("node:fs"), process.getBuiltinModule("node:path")];
  let folder = path.dirname(process.getBuiltinModule("node:url").fileURLToPath(import.meta.url));
  while (!fs.existsSync(path.join(folder, "package.json")) && path.dirname(folder) !== folder)
    folder = path.dirname(folder);
  return folder;
}

/** Machines of several kinds may share one copy of the package. */
export function addonPath(): string {
  return process
    .getBuiltinModule("node:path")
    .join(packageRoot(), "prebuilds", `${process.platform}-${process.arch}`, "cjss.node");
}

let loaded: { addon?: Addon; fault?: string } | undefined;

function load(): NonNullable<typeof loaded> {
  if (!node) return {};
  try {
    const [path, module] = [addonPath(), { exports: {} }];
    if (!node.getBuiltinModule("node:fs").existsSync(path)) return {};
    node.dlopen(module, path);
    return { addon: module.exports as Addon };
  } catch (error) {
    return { fault: messageOf(error) };
  }
}

/** Undefined where it is missing or does not load. */
export function loadAddon(): Addon | undefined {
  loaded ??= load();
  return loaded.addon;
}

/** Why there is no addon and what to do, unless nothing can be done. */
export function addonNotice(): string | undefined {
  if (loadAddon() || !node || node.platform === "win32") return undefined;
  // A bundler gives this code another address, or none.
  if (!import.meta.url?.includes("/kernels/native/addon."))
    return "The native addon cannot be part of a bundle. Mark cj-ss-rr as external to use it.";
  const cause = loaded?.fault ? `does not load (${loaded.fault})` : `is not compiled for ${node.platform}-${node.arch}`;
  return (
    `The native addon ${cause}. With a C++ compiler installed, run "cjss build" through npx, pnpm or yarn, ` +
    `or "npm run build:native" in ${packageRoot()}.`
  );
}
