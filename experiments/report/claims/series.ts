import { boundExponent } from "../../paper/bounds.ts";
import { fixed, significant } from "../../render/numbers.ts";
import { FIGURE1_INTERVAL, panelsOf, panelTitle } from "../../tables/figure1.ts";
import type { Claim } from "../verdict.ts";

export const SERIES_CLAIMS: readonly Claim[] = [
  {
    id: "bounds-hold",
    source: "Figure 1",
    statement: "At the figure's points, the series' error stays below the bounds.",
    rule: "In each panel, error ≤ bound at every degree.",
    figure: ["Largest error / bound", significant(2)],
    check: ({ figure1 }) =>
      panelsOf(figure1).map((panel) => ({
        name: panelTitle(panel),
        passed: panel.worstRatio <= 1,
        figure: panel.worstRatio,
      })),
  },
  {
    id: "bounds-sharp",
    source: "Figure 1",
    statement: "The bounds have the order of the true error.",
    rule: "In each panel, the fitted exponent is within 0.1 of the bound's.",
    figure: ["Difference", fixed(2)],
    check: ({ figure1 }) =>
      panelsOf(figure1).map((panel) => {
        const figure = Math.abs(panel.slope - boundExponent(FIGURE1_INTERVAL, panel));
        return { name: panelTitle(panel), passed: figure <= 0.1, figure };
      }),
  },
];
