/** Compiles the addon with nothing but a C++ compiler: Node's headers come from a package, so no network is needed. */
import { mkdir, mkdtemp, readFile, rename, rm } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { addonPath } from "../../kernels/native/addon.ts";
import { COMMON_FLAGS, compile, KERNEL_SOURCES, SCALAR_UNIT } from "./compile.ts";
import { newerThanBaseline } from "./libraries.ts";

/** loops.cc is compiled once more for each of these, and the addon picks one when it loads. */
const X86_LOOPS = [
  ["-DCJSS_LOOPS=avx2Loops", "-mavx2", "-mfma"],
  ["-DCJSS_LOOPS=avx512Loops", "-mavx512f", "-mfma"],
];

const LINK_FLAGS = process.platform === "darwin" ? ["-bundle", "-undefined", "dynamic_lookup"] : ["-shared", "-s"];

/** `warn` is told if the addon would not load on every Linux that Node.js runs on. */
export async function buildAddon(warn?: (text: string) => void): Promise<void> {
  if (process.platform === "win32")
    throw new Error("The addon needs a POSIX system. Windows runs the WebAssembly back end.");
  const compiler = process.env.CXX || "c++";
  const { include_dir: headers } = createRequire(import.meta.url)("node-api-headers");
  const flags = [...COMMON_FLAGS, "-ffp-contract=fast", "-fPIC", "-pthread", "-DNAPI_VERSION=8", `-I${headers}`];
  const units = [
    ...(process.arch === "x64" ? X86_LOOPS.map((set) => [...set, "loops.cc"]) : []),
    ...[...KERNEL_SOURCES, "node.cc"].map((source) => [source]),
    SCALAR_UNIT,
  ];
  await mkdir(dirname(addonPath()), { recursive: true });
  const folder = await mkdtemp(join(dirname(addonPath()), ".build-"));
  try {
    const objects = units.map((_, i) => join(folder, `${i}.o`));
    const outcomes = await Promise.allSettled(
      units.map((unit, i) => compile(compiler, [...flags, "-c", ...unit, "-o", objects[i]])),
    );
    for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
    await compile(compiler, [...LINK_FLAGS, "-pthread", ...objects, "-o", join(folder, "addon")]);
    await rename(join(folder, "addon"), addonPath());
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
  const newer = newerThanBaseline(await readFile(addonPath()));
  if (newer.length > 0)
    warn?.(
      `The addon needs ${newer.join(", ")}. On a machine with older libraries, compile it again with "cjss build".`,
    );
}
