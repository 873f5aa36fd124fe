// In your own project, import from "cj-ss-rr".
import { densityOfStates, generateMatrix, type Progress, readMatrix, solve } from "../../browser.ts";
import type { Reply, Request } from "./messages.ts";

const reply = (message: Reply): void => postMessage(message);

async function answer({ source, selection }: Request): Promise<Reply> {
  const onWarning = (message: string): void => reply({ kind: "warning", message });
  const options = { onWarning, onProgress: (progress: Progress): void => reply({ kind: "progress", progress }) };
  const matrix = typeof source === "string" ? generateMatrix(source) : (await readMatrix(source, { onWarning })).matrix;
  const { size } = matrix;
  if (!selection) return { kind: "density", density: await densityOfStates(matrix, { ...options, probes: 16 }), size };
  return { kind: "result", result: await solve(matrix, selection, options), size };
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  answer(data).then(reply, (error: Error) => reply({ kind: "error", message: error.message }));
});
