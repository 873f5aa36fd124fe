import type { Selection } from "../../browser.ts";
import { showDensity } from "./density.ts";
import { create, element } from "./dom.ts";
import type { Reply, Source } from "./messages.ts";
import { showResult } from "./result.ts";

const [generated, file] = [element<HTMLSelectElement>("generated"), element<HTMLInputElement>("file")];
const progress = element<HTMLProgressElement>("progress");
const numberIn = (id: string): number => element<HTMLInputElement>(id).valueAsNumber;

let source: Source = generated.value;
let worker: Worker | undefined;

function tell(text: string, hasFailed = false): void {
  Object.assign(element("status"), { textContent: text, className: hasFailed ? "failed" : "" });
}

/** Each request has a worker of its own, so ending that cancels at once and frees the memory. */
function stop(): void {
  worker?.terminate();
  element("cancel").hidden = progress.hidden = true;
}

function start(selection?: Selection): void {
  stop();
  element("cancel").hidden = progress.hidden = false;
  element("result").hidden = true;
  element("warnings").replaceChildren();
  progress.removeAttribute("value");
  tell("Reading the matrix…");
  const began = performance.now();
  worker = new Worker("worker.js", { type: "module" });
  worker.onmessage = ({ data }: MessageEvent<Reply>): void => receive(data, (performance.now() - began) / 1000);
  worker.onerror = ({ message }): void =>
    receive({ kind: "error", message: message ?? "The worker did not start." }, 0);
  worker.postMessage({ source, selection });
}

function receive(reply: Reply, seconds: number): void {
  if (reply.kind === "progress") {
    const { stage, converged, expected, matvecs } = reply.progress;
    if (expected && converged) progress.value = converged / expected;
    tell(
      `${stage}: ${expected ? `${converged} of about ${Math.round(expected)} eigenpairs, ` : ""}${matvecs} products`,
    );
  } else if (reply.kind === "warning") element("warnings").append(create("li", reply.message));
  else stop();

  if (reply.kind === "error") tell(reply.message, true);
  if (reply.kind === "density") {
    showDensity(reply.density);
    tell(`Order ${reply.size}. Drag across the plot to choose an interval.`);
  }
  if (reply.kind === "result") {
    const { status, message, eigenvalues, checkedBy, method, backend } = reply.result;
    const grid = typeof source === "string" ? /^\w+(\d)d:([\dx]+)/.exec(source) : null;
    const sides = grid?.[2].split("x").map(Number) ?? [];
    showResult(reply.result, reply.size, sides.length === 1 ? [sides[0], sides[0]] : sides);
    const found = `${eigenvalues.length} eigenvalues in ${seconds.toFixed(1)} s, by ${method} on ${backend}`;
    tell(
      status === "converged" ? `Found ${found}. None is missed (checked by ${checkedBy}).` : `${status}: ${message}`,
      status !== "converged",
    );
  }
}

function open(next: Source | undefined): void {
  if (!next) return;
  source = next;
  if (typeof next === "string") file.value = "";
  else generated.selectedIndex = -1;
  element("name").textContent = `Density of states of ${typeof next === "string" ? next : next.name}`;
  element("density").replaceChildren();
  start();
}

function onSubmit(id: string, selection: () => Selection): void {
  element(id).onsubmit = (event): void => {
    event.preventDefault();
    start(selection());
  };
}

onSubmit("interval", () => [numberIn("from"), numberIn("to")]);
onSubmit("lowest", () => ({ lowest: numberIn("count") }));
generated.onchange = (): void => open(generated.value);
file.onchange = (): void => open(file.files?.[0]);
element("cancel").onclick = (): void => {
  stop();
  tell("Cancelled.");
};
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  open(event.dataTransfer?.files[0]);
});
open(source);
