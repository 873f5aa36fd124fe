/** `npm run build:wasm` writes kernels/wasm/binary.ts. With --check it fails unless that file matches the source. */
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeFileAtomic } from "../../datasets/write/atomic.ts";
import { packageRoot } from "../../kernels/native/addon.ts";
import { COMMON_FLAGS, compile, KERNEL_SOURCES } from "./compile.ts";

/** With Debian 12's clang-14, lld-14, wasi-libc, libc++-14-dev-wasm32 and libclang-rt-14-dev-wasm32. */
const COMPILER = "clang++-14 --target=wasm32-wasi";
const FLAGS = [
  "-msimd128",
  "-mbulk-memory",
  "-mnontrapping-fptoint",
  "-fno-exceptions",
  "-fno-rtti",
  "-mexec-model=reactor",
];
/** Only shared memory keeps its views when it grows. Nothing shares it, so the C library need not know. */
const LINKER_FLAGS =
  "--import-memory,--shared-memory,--no-check-features,--max-memory=4294967296,--strip-all,-zstack-size=1048576";

const target = join(packageRoot(), "kernels", "wasm", "binary.ts");
const folder = await mkdtemp(join(tmpdir(), "cjss-wasm-"));
try {
  const output = join(folder, "kernels.wasm");
  await compile(COMPILER, [
    ...COMMON_FLAGS,
    ...FLAGS,
    ...KERNEL_SOURCES,
    "wasm.cc",
    `-Wl,${LINKER_FLAGS}`,
    "-o",
    output,
  ]);
  const base64 = (await readFile(output)).toString("base64");
  const text = `// Written by \`npm run build:wasm\` from kernels/native/src.\nexport const BINARY: string =\n  "${base64}";\n`;
  if (!process.argv.includes("--check")) await writeFileAtomic(target, text);
  else if ((await readFile(target, "utf8")) !== text)
    throw new Error(`${target} is out of date. Run npm run build:wasm.`);
} finally {
  await rm(folder, { recursive: true });
}
