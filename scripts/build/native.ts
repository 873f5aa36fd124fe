/** `npm run build:native`. With --optional, a failure is only mentioned. */
import { buildAddon } from "./addon.ts";

try {
  await buildAddon(console.error);
} catch (error) {
  const reason = error instanceof Error ? error.message : String(error);
  const isOptional = process.argv.includes("--optional");
  console.error(isOptional ? "The addon was not compiled, so cj-ss-rr will run on WebAssembly." : reason);
  process.exitCode = isOptional ? 0 : 1;
}
