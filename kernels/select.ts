import { InputError } from "../runtime/errors.ts";
import { node } from "../runtime/host.ts";
import { isShortage, WASM_SHORTAGE, wasmShortage } from "../runtime/memory.ts";
import { messageOf } from "../runtime/realm.ts";
import { addonNotice, loadAddon } from "./native/addon.ts";
import { nativeKernels } from "./native/kernels.ts";
import { once } from "./once.ts";
import { portableKernels } from "./portable/kernels.ts";
import { BACKENDS, type Backend, type Kernels } from "./types.ts";
import { compileModule } from "./wasm/instance.ts";
import { wasmKernels } from "./wasm/kernels.ts";

function askedBackend(option: string | undefined): Backend | undefined {
  const name = option ?? (node?.env.CJSS_BACKEND || undefined);
  const known = BACKENDS.find((backend) => backend === name);
  if (name === undefined || known) return known;
  throw new InputError(`The back end must be "native", "wasm" or "portable", not "${name}".`);
}

/** Why this engine cannot run the module at all. */
function wasmFault(): string | undefined {
  try {
    compileModule();
    return undefined;
  } catch (error) {
    return `WebAssembly with SIMD does not run here (${messageOf(error)}).`;
  }
}

const wasmObstacle = once(() => wasmFault() ?? wasmShortage());

/** The back end that a solve uses unless its options name one. */
export function availableBackend(): Backend {
  return askedBackend(undefined) ?? (loadAddon() ? "native" : wasmObstacle() ? "portable" : "wasm");
}

/** What a user should know of the back end that stands in for a faster one. */
export function backendNotice(option?: Backend): string | undefined {
  if (askedBackend(option) || loadAddon()) return undefined;
  const causes = [addonNotice(), wasmObstacle()].filter(Boolean);
  const backend = wasmObstacle() ? "much slower portable" : "slower WebAssembly";
  return causes.length > 0 ? `The ${backend} back end runs. ${causes.join(" ")}` : undefined;
}

let hasNotified = false;

/** `notify` gets the back end's notice, once in a process, and word of each stand-in for WebAssembly. */
export function openKernels(option: Backend | undefined, threads: number, notify: (message: string) => void): Kernels {
  const notice = hasNotified ? undefined : backendNotice(option);
  if (notice) notify(notice);
  hasNotified ||= notice !== undefined;
  const backend = askedBackend(option) ?? availableBackend();
  if (backend === "portable") return portableKernels;
  const addon = backend === "native" && loadAddon();
  if (addon) return nativeKernels(addon, threads);
  const fault = backend === "wasm" ? wasmFault() : (addonNotice() ?? 'There is no native back end here. Use "wasm".');
  if (fault) throw new InputError(fault);
  try {
    return wasmKernels();
  } catch (error) {
    if (!isShortage(error)) throw error;
    // CJSS_BACKEND keeps the process off the addon.
    const other = !node?.env.CJSS_BACKEND && loadAddon();
    notify(`The ${other ? "native" : "much slower portable"} back end runs. ${WASM_SHORTAGE}`);
    return other ? nativeKernels(other, threads) : portableKernels;
  }
}
