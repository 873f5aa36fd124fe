/** Which versions of Linux's C and C++ libraries a binary asks for. */

/** What the official builds of Node.js 20 need, and so what every machine that runs them has. */
const BASELINE: Readonly<Record<string, string>> = { GLIBC: "2.28", GLIBCXX: "3.4.25", CXXABI: "1.3.11" };

/** The symbol versions beyond that baseline, such as "CXXABI_1.3.15". Each is a string of its own in the file. */
export function newerThanBaseline(binary: Buffer): string[] {
  const versions = binary.toString("latin1").matchAll(/(?<=\0)(GLIBC|GLIBCXX|CXXABI)_([\d.]+)(?=\0)/g);
  return [...versions]
    .filter(([, library, version]) => version.localeCompare(BASELINE[library], "en", { numeric: true }) > 0)
    .map(([name]) => name);
}
