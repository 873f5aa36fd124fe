/** `npm run build:wasm` writes the WebAssembly module. With --check it fails unless that matches its source. */
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeFileAtomic } from "../../datasets/write/atomic.ts";
import { packageRoot } from "../../kernels/native/addon.ts";
import { COMMON_FLAGS, compile, KERNEL_SOURCES, SCALAR_UNIT } from "./compile.ts";
import { translateScalarLoops } from "./scalar/translate.ts";

/** With Debian 12's clang-14, lld-14, wasi-libc, libc++-14-dev-wasm32 and libclang-rt-14-dev-wasm32. */
const COMPILER = "clang++-14 --target=wasm32-wasi";
const FLAGS = ["-msimd128", "-mbulk-memory", "-mnontrapping-fptoint", "-fno-exceptions", "-fno-rtti"];
/** Only shared memory keeps its views when it grows. Nothing shares it, so the C library need not know. */
const LINKER_FLAGS = [
  "-mexec-model=reactor",
  "-Wl,--import-memory,--shared-memory,--no-check-features,--max-memory=4294967296,--strip-all,-zstack-size=1048576",
];

async function compileKernels(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "cjss-wasm-"));
  try {
    const output = join(folder, "kernels.wasm");
    await translateScalarLoops();
    const units = [...[...KERNEL_SOURCES, "wasm.cc"].map((source) => [source]), SCALAR_UNIT];
    const objects = units.map((_, i) => join(folder, `${i}.o`));
    await Promise.all(
      units.map((unit, i) => compile(COMPILER, [...COMMON_FLAGS, ...FLAGS, "-c", ...unit, "-o", objects[i]])),
    );
    // Linking with -O would also run any wasm-opt that is on the path.
    await compile(COMPILER, [...objects, ...LINKER_FLAGS, "-o", output]);
    const base64 = (await readFile(output)).toString("base64");
    return `// Written by \`npm run build:wasm\` from kernels/native/src and kernels/scalar.\nexport const BINARY: string =\n  "${base64}";\n`;
  } finally {
    await rm(folder, { recursive: true });
  }
}

const [target, text] = [join(packageRoot(), "kernels", "wasm", "binary.ts"), await compileKernels()];
if (!process.argv.includes("--check")) await writeFileAtomic(target, text);
else if ((await readFile(target, "utf8")) !== text)
  throw new Error(`${target} is out of date. Run npm run build:wasm.`);
