import { type Block, type Column, type Entry, spansOf, type Table, textOf } from "./document.ts";

const STYLE = `
body { font: 17px/1.5 Georgia, "Times New Roman", serif; color: #1c1c1c; overflow-wrap: break-word; background: #fff; max-width: 68rem;
  margin: 3rem auto; padding: 0 1rem; }
h1 { line-height: 1.2; }
h2 { margin-top: 2.5rem; }
p, li, figcaption { max-width: 50rem; }
figure { margin: 1.75rem 0; }
figcaption { font-size: 0.92em; margin: 0.5rem 0; }
svg { display: block; max-width: 100%; height: auto; }
.wide svg { min-width: 40rem; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; border-block: 2px solid; font: 13.5px/1.4 system-ui, sans-serif;
  font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 0.55rem; white-space: nowrap; vertical-align: top; text-align: left; }
thead { border-bottom: 1px solid; }
tbody tr:nth-child(even) { background: #f5f5f2; }
.group { text-align: center; background: linear-gradient(#888, #888) bottom / calc(100% - 1rem) 1px no-repeat; }
.number { text-align: right; }
.prose { white-space: normal; min-width: 12rem; }
.good { color: #17692f; font-weight: 600; }
.mixed { color: #8a5a00; font-weight: 600; }
.bad { color: #b3261e; font-weight: 600; }
.small { font-size: 0.8em; }
.muted { color: #666; }
@media (max-width: 40rem) { body { font-size: 16px; margin: 1rem auto; } h1 { font-size: 1.6em; } }
`;

/** One page that needs no other file. `drawings` holds the SVG of each figure, by its name. */
export function toHtml(title: string, blocks: readonly Block[], drawings: ReadonlyMap<string, string>): string {
  return [
    '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${escapeText(title)}</title>\n<style>${STYLE}</style>\n</head>\n<body>`,
    ...blocks.map((block) => renderBlock(block, drawings)),
    "</body>\n</html>\n",
  ].join("\n");
}

function renderBlock(block: Block, drawings: ReadonlyMap<string, string>): string {
  switch (block.kind) {
    case "heading":
      return `<h${block.level}>${escapeText(block.text)}</h${block.level}>`;
    case "paragraph":
      return `<p${block.smallPrint ? ' class="small muted"' : ""}>${escapeText(block.text)}</p>`;
    case "list":
      return `<ul>${block.items.map((item) => `<li>${escapeText(item)}</li>`).join("")}</ul>`;
    case "table":
      return `<figure>${renderCaption(block.caption)}<div class="scroll">${renderTable(block)}</div></figure>`;
    case "figure":
      return `<figure>${renderDrawing(drawings.get(block.name) ?? "")}${renderCaption(block.caption)}</figure>`;
  }
}

/** Shrunk to a phone's width, a wide chart could not be read, so it scrolls like a table. */
function renderDrawing(svg: string): string {
  return Number(/ width="(\d+)/.exec(svg)?.[1]) > 640 ? `<div class="scroll wide">${svg}</div>` : svg;
}

function renderCaption(caption: string): string {
  return `<figcaption>${escapeText(caption)}</figcaption>`;
}

function renderTable({ columns, rows }: Table): string {
  const line = (cells: string[]): string => (cells.length > 0 ? `<tr>${cells.join("")}</tr>\n` : "");
  const groups = spansOf(columns).map(({ group, count }) =>
    group === undefined ? "<td></td>" : `<th class="group" colspan="${count}">${escapeText(group)}</th>`,
  );
  const titles = columns.map((column) => renderCell("th", column.title, column));
  const body = rows.map((row) => line(row.map((entry, index) => renderCell("td", entry, columns[index]))));
  return `<table>\n<thead>${line(groups)}${line(titles)}</thead>\n<tbody>${body.join("")}</tbody></table>`;
}

function renderCell(tag: "th" | "td", entry: Entry, { content = "number" }: Column): string {
  const tone = typeof entry === "string" ? "" : ` ${entry.tone}`;
  return `<${tag} class="${content}${tone}">${escapeText(textOf(entry))}</${tag}>`;
}

function escapeText(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
