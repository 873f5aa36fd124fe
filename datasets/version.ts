import { createRequire } from "node:module";

/** The version in this package's package.json, from the source and from dist/ alike. */
export function packageVersion(): string {
  const { version } = createRequire(import.meta.url)("cj-ss-rr/package.json") as { version: string };
  return version;
}
