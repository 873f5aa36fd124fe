import type { Config } from "vega-lite";
import { type Block, type Figure, oneLine } from "./document.ts";

/** The colours are Okabe and Ito's, which colour-blind readers can tell apart. */
const THEME: Config = {
  aria: false,
  background: "white",
  font: "Helvetica, Arial, sans-serif",
  range: { category: ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"] },
  axis: { gridColor: "#ececec", labelFontSize: 11, titleFontSize: 12, titleFontWeight: "normal" },
  header: { labelFontSize: 12, labelFontWeight: "bold", labelPadding: 4, title: null },
  legend: { orient: "top", title: null, labelFontSize: 12, labelLimit: 400, columnPadding: 18 },
};

const GUARD = "\u2060";

/** The SVG of each figure among the blocks, by its name. */
export async function drawFigures(blocks: readonly Block[]): Promise<Map<string, string>> {
  const drawings = new Map<string, string>();
  for (const block of blocks) if (block.kind === "figure") drawings.set(block.name, await draw(block));
  return drawings;
}

async function draw({ chart }: Figure): Promise<string> {
  const [{ parse, View }, { compile }] = await Promise.all([import("vega"), import("vega-lite")]);
  const view = new View(parse(compile(withPlainText(chart), { config: THEME }).spec), { renderer: "none" });
  try {
    return (await view.toSVG()).replaceAll(GUARD, "");
  } finally {
    view.finalize();
  }
}

/** XML allows no control characters. Vega keys plain objects by the data, so "constructor" gets a guard while it draws. */
function withPlainText<Value>(value: Value): Value {
  if (typeof value === "string") return (value in {} ? value + GUARD : oneLine(value)) as Value;
  if (Array.isArray(value)) return value.map(withPlainText) as Value;
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, withPlainText(field)])) as Value;
}
