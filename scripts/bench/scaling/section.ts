import type { Limits } from "../harness/arena.ts";
import type { Findings } from "../harness/publish.ts";

/** One study's share of the findings, and whether all our answers in it were right. */
export type Section = Pick<Findings, "blocks" | "targets" | "rows"> & { readonly right: boolean };

export const OUR_LIMITS: Limits = { seconds: 3600 };
