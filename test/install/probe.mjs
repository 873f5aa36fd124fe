// Runs in a project that has installed the package. Its arguments are matrix files.
const { generateMatrix, InputError, loadMatrix, solve } = await import("cj-ss-rr");
const browser = await import("cj-ss-rr/browser");
const errors = await Promise.all([solve, browser.solve].map((each) => each({}, [0, 1]).catch((error) => error)));
const loaded = await Promise.all(process.argv.slice(2).map((file) => loadMatrix(file)));
console.log(
  JSON.stringify({
    eigenvalues: (await solve(generateMatrix("laplacian2d:8x7"), [1, 2])).eigenvalues,
    sharesErrors: errors.every((error) => error instanceof InputError && error instanceof browser.InputError),
    filesRead: loaded.filter(({ matrix }) => matrix.size > 0).length,
  }),
);
