import { invalidParameter, quoted, type Parameters } from '#query';

const IMPORT_FORMATS = ['csv', 'tsv', 'json', 'jsonl', 'xlsx', 'parquet'] as const;
const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
const DECIMAL_MARKS = ['point', 'comma'] as const;
const EMPTY_ROWS = ['skip', 'keep'] as const;

export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** What a file does not say about itself. Each is found out where that can be done without a guess. */
export interface ReadOptions {
  readonly format?: (typeof IMPORT_FORMATS)[number];
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly sheet?: string;
  readonly headerRow?: number;
  readonly lastRow?: number;
  /** A row of empty cells is a gap in a table that someone typed, and a record of nulls in an export. */
  readonly emptyRows?: (typeof EMPTY_ROWS)[number];
  readonly dateOrder?: DateOrder;
  /** The first of the hundred years that two digits can stand for. */
  readonly yearsFrom?: number;
  /** For times that have no offset. UTC unless given. */
  readonly timeZone?: string;
  readonly decimal?: DecimalMark;
  /** Texts that stand for an empty cell, such as `NULL`. */
  readonly nulls?: readonly string[];
  /** Headers of columns to leave out. */
  readonly ignore?: readonly string[];
  /** Fields, by the header of their column. */
  readonly map?: ReadonlyMap<string, string>;
}

const DELIMITER_NAMES = new Map([
  ['comma', ','],
  ['semicolon', ';'],
  ['tab', '\t'],
  ['pipe', '|'],
]);

export function takeReadOptions(parameters: Parameters): ReadOptions {
  const take = <Value>(
    name: string,
    parse: (text: string) => Value | undefined,
    expected: string,
  ): Value | undefined => {
    const text = parameters.take(name);
    const value = text === undefined ? undefined : parse(text);
    if (text !== undefined && value === undefined) throw invalidParameter(name, `${quoted(text)} is not ${expected}.`);
    return value;
  };
  return {
    format: takeChoice(parameters, 'format', IMPORT_FORMATS),
    encoding: take('encoding', encodingNamed, 'an encoding such as utf-8, windows-1250 or shift_jis'),
    delimiter: take('delimiter', delimiterNamed, 'one character, or comma, semicolon, tab or pipe'),
    sheet: parameters.take('sheet'),
    headerRow: parameters.takeCount('headerRow'),
    lastRow: parameters.takeCount('lastRow'),
    emptyRows: takeChoice(parameters, 'emptyRows', EMPTY_ROWS),
    dateOrder: takeChoice(parameters, 'dateOrder', DATE_ORDERS),
    yearsFrom: take(
      'yearsFrom',
      (text) => (/^[1-8]\d{3}$/.test(text) ? Number(text) : undefined),
      'a year such as 1950',
    ),
    timeZone: take('timeZone', zoneNamed, 'a time zone such as Europe/Berlin'),
    decimal: takeChoice(parameters, 'decimal', DECIMAL_MARKS),
    nulls: parameters.takeAll('null'),
    ignore: parameters.takeAll('ignore'),
    map: new Map(parameters.takeAll('map').map(mapping)),
  };
}

export function takeChoice<Choice extends string>(
  parameters: Parameters,
  name: string,
  choices: readonly Choice[],
): Choice | undefined {
  const text = parameters.take(name);
  const choice = choices.find((each) => each === text);
  if (text !== undefined && !choice)
    throw invalidParameter(name, `${quoted(text)} is not one of ${choices.join(', ')}.`);
  return choice;
}

function mapping(text: string): [header: string, field: string] {
  const colon = text.lastIndexOf(':');
  if (colon < 1)
    throw invalidParameter('map', `${quoted(text)} is not a header and a field, such as "Net price:price".`);
  return [text.slice(0, colon), text.slice(colon + 1).trim()];
}

function delimiterNamed(text: string): string | undefined {
  return DELIMITER_NAMES.get(text) ?? (/^[^"\r\n ]$/.test(text) ? text : undefined);
}

function encodingNamed(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

function zoneNamed(timeZone: string): string | undefined {
  try {
    return new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}
