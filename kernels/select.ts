import { InputError } from "../matrix/errors.ts";
import { addonRoot, loadAddon } from "./native/addon.ts";
import { nativeKernels } from "./native/kernels.ts";
import { portableKernels } from "./portable/kernels.ts";
import type { Backend, Kernels } from "./types.ts";

function askedBackend(option: string | undefined): Backend | undefined {
  const name = option ?? (process.env.CJSS_BACKEND || undefined);
  if (name === undefined || name === "native" || name === "portable") return name;
  throw new InputError(`The back end must be "native" or "portable", not "${name}".`);
}

function buildAdvice(): string {
  return `With make, Python 3 and a C++ compiler installed, run "npm run build:native" in ${addonRoot()}.`;
}

/** The back end that a solve uses unless its options name one. */
export function availableBackend(): Backend {
  return askedBackend(undefined) ?? (loadAddon() ? "native" : "portable");
}

let hasNotified = false;

/** `notify` is told, once in a process, when the portable back end stands in for a missing native one. */
export function openKernels(option: Backend | undefined, threads: number, notify: (message: string) => void): Kernels {
  const asked = askedBackend(option);
  if (asked === "portable") return portableKernels;
  const addon = loadAddon();
  if (addon) return nativeKernels(addon, threads);
  if (asked === "native") throw new InputError(`The native back end is not compiled. ${buildAdvice()}`);
  if (!hasNotified)
    notify(`The native back end is not compiled, so the much slower portable one runs. ${buildAdvice()}`);
  hasNotified = true;
  return portableKernels;
}
