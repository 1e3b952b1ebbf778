import type { Command } from 'commander';

/** How a file is written. Each flag is a parameter of the API, and only the server or #transfer reads its value. */
const FLAGS = {
  format: ['<format>', 'csv, tsv, json, jsonl, xlsx or parquet; told from the content unless given'],
  encoding: ['<name>', 'such as windows-1250; UTF-8, UTF-16 and Windows-1252 are told apart without it'],
  delimiter: ['<character>', 'between cells, or comma, semicolon, tab or pipe'],
  sheet: ['<name>', 'the sheet of a workbook'],
  headerRow: ['<number>', 'the row that has the names of the columns'],
  lastRow: ['<number>', 'read no further than this row'],
  emptyRows: ['<what>', 'keep imports a row of empty cells as a record of nulls; skip leaves it out'],
  dateOrder: ['<order>', 'dmy, mdy or ymd, for dates such as 03/04/2025'],
  yearsFrom: ['<year>', 'the first of the hundred years that two digits stand for, such as 1950'],
  timeZone: ['<zone>', 'of times that have no offset, such as Europe/Berlin; UTC unless given'],
  decimal: ['<mark>', 'point or comma, for numbers such as 1,234'],
  null: ['<text>', 'a text that stands for an empty cell, such as NULL; may be repeated'],
  ignore: ['<header>', 'a column to leave out; may be repeated'],
  map: ['<header:field>', 'the field that a column is for; may be repeated'],
} as const;

const NAMES = Object.keys(FLAGS) as (keyof typeof FLAGS)[];
const IN_MESSAGES = new RegExp(String.raw`(?<=\s)(${NAMES.join('|')}|upsert)=(true\b)?`, 'g');

export type ReadFlags = Readonly<Partial<Record<keyof typeof FLAGS, readonly string[]>>>;

export function withReadFlags(command: Command): Command {
  for (const name of NAMES) {
    const [value, description] = FLAGS[name];
    command.option(`${flagOf(name)} ${value}`, description, repeated);
  }
  return command;
}

export function readQuery(flags: ReadFlags): URLSearchParams {
  return new URLSearchParams(
    NAMES.flatMap((name) => (flags[name] ?? []).map((value): [string, string] => [name, value])),
  );
}

/** A message names parameters, as in `dateOrder=dmy`. Here they are flags. */
export function inFlags(message: string): string {
  return message.replaceAll(IN_MESSAGES, (_, name: string, isSwitch?: string) => flagOf(name) + (isSwitch ? '' : ' '));
}

export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function flagOf(name: string): string {
  return `--${name.replaceAll(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
