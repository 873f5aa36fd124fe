import { describe, expect, it } from "vitest";
import { besidePaper, nameColumn, paragraph, table } from "../../experiments/render/document.ts";
import { toHtml } from "../../experiments/render/html.ts";
import { toLatex } from "../../experiments/render/latex.ts";
import { toMarkdown } from "../../experiments/render/markdown.ts";
import { scientific, significant } from "../../experiments/render/numbers.ts";
import { toText } from "../../experiments/render/terminal.ts";
import { formatSpread, spreadOf } from "../../experiments/summary/spread.ts";

const columns = [nameColumn("matrix"), ...besidePaper("MVs")];
const tableOf = (name: string) => [table("caption", columns, [[name, "1", "2"]])];
const lastLine = (text: string) => text.trimEnd().split("\n").at(-1);

describe("a user's name stays text", () => {
  it("in Markdown", () => {
    expect(lastLine(toMarkdown(tableOf("a|b\n<i>*c* [d](e) _f_ g_h")))).toBe(
      String.raw`| a\|b \<i\>\*c\* \[d\](e) \_f\_ g_h | 1 | 2 |`,
    );
    expect(toMarkdown([paragraph("1. x"), paragraph("- y"), paragraph("# z")])).toBe("1\\. x\n\n\\- y\n\n\\# z\n");
  });

  it("in HTML", () => {
    const page = toHtml("</title>", tableOf('<script>"&'), new Map());
    expect(page).toContain("&#60;script&#62;&#34;&#38;");
    expect(page).not.toContain("<script>");
    expect(page.match(/<\/title>/g)).toHaveLength(1);
  });

  it("in LaTeX", () => {
    expect(toLatex(tableOf(String.raw`[a]_$%&#\input{x}^~--é矩`))).toContain(
      String.raw`{[}{}a{]}{}\_\$\%\&\#\textbackslash{}input\{x\}\textasciicircum{}\textasciitilde{}{-}{}-é(U+77E9) & 1`,
    );
  });

  it("in a terminal", () => {
    expect(lastLine(toText(tableOf("a\x1b[2J\nb")))).toMatch(/^a \[2J b +1 +2$/);
  });
});

describe("tables", () => {
  it("drop a column that is empty throughout", () => {
    const { columns: kept, rows } = table("", columns, [["x", "1", ""]]);
    expect(kept.map(({ title }) => title)).toEqual(["matrix", "measured"]);
    expect(rows).toEqual([["x", "1"]]);
  });

  it("stay aligned under a group that is wider than its columns", () => {
    const wide = table("c", [...besidePaper("a very long name for a group"), { title: "z" }], [["1", "2", "3"]]);
    const [group, ...lines] = toText([wide]).trimEnd().split("\n").slice(2);
    expect(new Set(lines.map((line) => line.length)).size).toBe(1);
    expect(lines[0].indexOf("paper") + "paper".length).toBe(group.length);
  });

  it("span a group's columns in LaTeX", () => {
    expect(toLatex(tableOf("x"))).toContain("\\multicolumn{2}{c}{MVs} \\\\\n\\cmidrule(lr){2-3}");
  });
});

describe("numbers", () => {
  it("keep their significant digits", () => {
    expect([58.4, -2000, -1.696e-3, 123456, 0].map(significant(4))).toEqual([
      "58.40",
      "-2000",
      "-1.696e-3",
      "123500",
      "0.000",
    ]);
    expect([9.96e4, undefined].map(scientific(2))).toEqual(["1.0e5", ""]);
  });

  it("give a median and a range", () => {
    expect(spreadOf([10, 9, 100])).toEqual({ median: 10, min: 9, max: 100 });
    expect(formatSpread(spreadOf([7, 4, 5, 6]), String)).toBe("5.5 [4, 7]");
    expect(formatSpread(spreadOf([1.01, 1.02]), significant(2))).toBe("1.0");
  });
});
