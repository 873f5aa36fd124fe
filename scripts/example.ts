/** `npm run example -- [port]`: bundles the example page, and serves it on this machine alone. */
import { fileURLToPath } from "node:url";
import { context } from "esbuild";

const folder = fileURLToPath(new URL("../examples/browser", import.meta.url));
const bundler = await context({
  absWorkingDir: folder,
  entryPoints: ["page.ts", "worker.ts"],
  bundle: true,
  format: "esm",
  outdir: ".",
  write: false,
});
const { port } = await bundler.serve({ servedir: ".", host: "127.0.0.1", port: Number(process.argv[2] ?? 8000) });
console.log(`Open http://127.0.0.1:${port}/ and stop this with Ctrl-C.`);
