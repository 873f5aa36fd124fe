/** The library's options as flags, and back. */
import type { Options } from "yargs";
import { methodNames } from "../../../solvers/methods/registry.ts";
import type { Option, OptionsOf, OptionTable } from "../../../solvers/problem/option-values.ts";
import { choiceFlag, integerFlag, intervalFlag, pairFlag, positiveFlag } from "./numbers.ts";

/** A flag for each option of the table that has a line of help. */
export function flagsOf(table: OptionTable): Record<string, Options> {
  return Object.fromEntries(withFlags(table).map(({ flag, help, takes }) => [flag, flagFor(flag, help, takes)]));
}

/** The options of the table that the parsed flags give. */
export function optionsFrom<Table extends OptionTable>(table: Table, flags: object): OptionsOf<Table> {
  const given = withFlags(table).map(({ name, flag }) => [name, Reflect.get(flags, flag)]);
  return Object.fromEntries(given);
}

function withFlags(table: OptionTable): (Required<Option<unknown>> & { name: string })[] {
  const dashed = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return Object.entries(table).flatMap(([name, { takes, help, flag = dashed(name) }]) =>
    help ? [{ name, takes, help, flag }] : [],
  );
}

function flagFor(flag: string, help: string, { form, least, choices, fields }: Option<unknown>["takes"]): Options {
  switch (form) {
    case "boolean":
      return { type: "boolean", describe: help };
    case "whole":
      return integerFlag(flag, help, least);
    case "number":
      return positiveFlag(flag, help);
    case "choice":
    case "method":
      return choiceFlag(flag, help, choices ?? methodNames());
    case "interval":
      return intervalFlag(flag, help);
    case "pair":
      return pairFlag(flag, help, (...pair) =>
        Object.fromEntries(Object.keys(fields ?? {}).map((name, i) => [name, pair[i]])),
      );
    case undefined:
      throw new Error(`No flag can spell a value of --${flag}.`);
  }
}
