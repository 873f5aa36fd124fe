import type { DensityOfStates } from "../../browser.ts";
import { create, element } from "./dom.ts";

const TICKS = [0, 0.25, 0.5, 0.75, 1];

function piece(className: string, style: Partial<CSSStyleDeclaration>, text = ""): HTMLElement {
  const made = Object.assign(create("div", text), { className });
  Object.assign(made.style, style);
  return made;
}

/** Draws the bins, and ties a drag across them to the two ends in the form. */
export function showDensity({ edges, counts }: DensityOfStates): void {
  const [plot, inputs] = [element("density"), ["from", "to"].map((id) => element<HTMLInputElement>(id))];
  const [lower, width] = [edges[0], edges[edges.length - 1] - edges[0]];
  const valueAt = (part: number): string => String(Number((lower + part * width).toPrecision(4)));
  const percent = (part: number): string => `${100 * Math.max(0, Math.min(1, part))}%`;
  const chosen = piece("chosen", {});
  plot.replaceChildren(
    ...counts.map((count) => piece("bar", { height: percent(count / Math.max(...counts)) })),
    ...TICKS.map((part) => piece("tick", { left: percent(part), translate: `-${percent(part)}` }, valueAt(part))),
    chosen,
  );

  const shade = (): void => {
    const [from, to] = inputs.map(({ valueAsNumber }) => (valueAsNumber - lower) / width);
    Object.assign(chosen.style, { left: percent(from), right: percent(1 - to) });
  };
  const choose = (...parts: number[]): void => {
    for (const [i, part] of parts.sort((a, b) => a - b).entries()) inputs[i].value = valueAt(part);
    shade();
  };
  const partAt = ({ clientX }: PointerEvent): number =>
    (clientX - plot.getBoundingClientRect().left) / plot.clientWidth;
  plot.onpointerdown = (start): void => {
    plot.setPointerCapture(start.pointerId);
    plot.onpointermove = (now): void => choose(partAt(start), partAt(now));
  };
  plot.onlostpointercapture = (): void => {
    plot.onpointermove = null;
  };
  for (const input of inputs) input.oninput = shade;
  choose(0.1, 0.11);
}
