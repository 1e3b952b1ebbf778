import { Problem } from '#problem';
import { enumNamed, type ScalarField, type Schema } from '#schema';
import { ExactNumber, numberText, parseJson, type Json } from '#values';
import { LOOSE_NAME } from '../limits.ts';
import { finder } from '../names.ts';
import type { ReadOptions } from '../options.ts';
import type { Cell, NumberCell } from '../read/table.ts';
import type { Conventions } from './conventions.ts';
import { writtenDate, writtenTime } from './dates.ts';
import { isNumeric, kindOf, type Kind } from './kinds.ts';
import { isPlainNumber } from './numbers.ts';
import { instantsOf } from './zone.ts';

/** Why a cell has no value of its field's type. */
export class Misread {
  constructor(readonly message: string) {}
}

/** Gives what a request's body would hold, which is yet to be validated. Undefined for an empty cell. */
export type CellReader = (cell: Cell) => Json | undefined | Misread;

export interface Column {
  readonly schema: Schema;
  readonly field: ScalarField;
  /** Counted from 0. */
  readonly index: number;
  readonly conventions: Conventions;
  readonly options: ReadOptions;
}

const BOOLEANS = new Map([
  ...'true t yes y 1 on wahr ja vrai oui verdadero sí si sì sim vero'.split(' ').map((word) => [word, true] as const),
  ...'false f no n 0 off falsch nein nee faux non falso não'.split(' ').map((word) => [word, false] as const),
]);

const ISO_INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?Z$/;
const ISO_DAY = /^\d{4}-\d\d-\d\d$/;
/** As a spreadsheet shows, and saves, a number of twelve digits or more. */
const SHORTENED = /^-?\d(?:\.\d{1,13})?E\+(?:1[1-9]|[2-9]\d)$/;
const SHEET_DIGITS = 15;

const NOT_A_BOOLEAN = new Misread('Expected true or false, yes or no, or 1 or 0.');
const NOT_A_NUMBER = new Misread('Expected a number, with no unit or currency.');
const NOT_A_DATE = new Misread('Expected a date, such as 2026-03-01, and any time after it, such as 10:00:00.');
const NOT_A_TIME = new Misread('Expected a time of day, such as 10:00:00.');
const COUNT_FOR_DATE = new Misread(
  'Expected a date, but this is a plain number. In a spreadsheet, format the column as dates.',
);
const LOST_DIGITS = new Misread(
  'A spreadsheet has rounded this long number, and its last digits are lost. Format the column as text, and enter it again.',
);
const SKIPPED_TIME = new Misread('There is no such date and time in the time zone.');
const REPEATED_TIME = new Misread('The clocks went back, and showed this time twice. Write it with its offset.');

export function cellReader(column: Column): CellReader {
  const { field, options } = column;
  const kind = kindOf(field);
  const fromText = textReader(column, kind);
  const keepsSpaces = kind === 'text';
  const mayBeEmpty = keepsSpaces || kind === 'bytes';
  const nulls = options.nulls?.length ? new Set(options.nulls) : undefined;

  function readText(written: string): ReturnType<CellReader> {
    if (nulls?.has(written.trim())) return undefined;
    const text = keepsSpaces ? written : written.trim();
    return text === '' && !mayBeEmpty ? undefined : fromText(text);
  }

  return (cell) => {
    if (typeof cell === 'string') return readText(cell);
    if (cell === null || cell === undefined) return undefined;
    if (cell.kind === 'number') return readNumber(kind, cell, fromText);
    if (cell.kind === 'fault') return new Misread(cell.message);
    const { json } = cell;
    if (kind === 'json') return json;
    if (typeof json === 'string') return readText(json);
    const text = numberText(json);
    return text === undefined || isNumeric(kind) ? json : readNumber(kind, { kind: 'number', text }, fromText);
  };
}

type TextReader = (text: string) => Json | Misread;

function textReader(column: Column, kind: Kind): TextReader {
  const { schema, field } = column;
  switch (kind) {
    case 'boolean':
      return (text) => BOOLEANS.get(text.toLowerCase()) ?? NOT_A_BOOLEAN;
    case 'whole':
    case 'decimal':
    case 'float':
      return numberReader(column, kind);
    case 'instant':
    case 'date':
      return dateReader(column, kind);
    case 'time':
      return (text) => {
        const time = writtenTime(text);
        return time ? time.clock + time.offset : NOT_A_TIME;
      };
    case 'enum': {
      const values = field.type.kind === 'enum' ? enumNamed(schema, field.type.name).values : [];
      const find = finder(values, ({ name, stored }) => [name, stored], looseValue);
      return (text) => find(text)?.name ?? text;
    }
    case 'json':
      return (text) => jsonIn(text, field);
    default:
      return (text) => text;
  }
}

function numberReader({ index, conventions, options }: Column, kind: Kind): TextReader {
  const takesPoint = options.decimal !== 'comma';
  return (text) => {
    if (takesPoint && isPlainNumber(text)) return asJson(text);
    const digits = conventions.number(index, text, kind === 'whole');
    if (digits === undefined) return NOT_A_NUMBER;
    return kind !== 'float' && SHORTENED.test(digits) ? LOST_DIGITS : asJson(digits);
  };
}

function dateReader({ index, conventions, options }: Column, kind: Kind): TextReader {
  const zone = kind === 'instant' ? options.timeZone : undefined;
  return (text) => {
    if (ISO_INSTANT.test(text) || (!zone && ISO_DAY.test(text))) return text;
    const date = writtenDate(text);
    if (!date) return /^\d+([.,]\d+)?$/.test(text) ? COUNT_FOR_DATE : NOT_A_DATE;
    const { clock = '00:00:00', offset = '' } = date.time ?? {};
    const local = `${conventions.day(index, text, date)}T${clock}`;
    if (!zone || offset) return local + offset;
    const [instant = SKIPPED_TIME, other] = instantsOf(zone, local);
    return other ? REPEATED_TIME : instant;
  };
}

function readNumber(kind: Kind, { text, sheet }: NumberCell, fromText: TextReader): Json | Misread {
  if (kind === 'float') return new ExactNumber(text);
  if (kind === 'instant' || kind === 'date' || kind === 'time') return COUNT_FOR_DATE;
  if (!sheet) return isNumeric(kind) ? asJson(text) : fromText(text);
  // The digits past the fifteenth are noise from binary fractions, and no spreadsheet shows them.
  const shown = Number(Number(text).toPrecision(SHEET_DIGITS));
  if (Number.isNaN(shown)) return NOT_A_NUMBER;
  if (Math.abs(shown) >= 10 ** SHEET_DIGITS) return LOST_DIGITS;
  return isNumeric(kind)
    ? shown
    : fromText(kind === 'text' && shown >= 0 ? String(shown).padStart(sheet.width, '0') : String(shown));
}

/** `In progress` is IN_PROGRESS, but the grade `A-` is not A. */
function looseValue(text: string): string {
  if (text.length > LOOSE_NAME.characters) return text;
  return text.toLowerCase().replaceAll(/[\s_]+|(?<=\w)-(?=\w)/g, '');
}

function asJson(digits: string): Json {
  return /^-?\d{1,15}$/.test(digits) ? Number(digits) : new ExactNumber(digits);
}

function jsonIn(text: string, { list }: ScalarField): Json | Misread {
  try {
    return parseJson(text);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    if (error.code !== 'malformed_body') return new Misread(error.message);
    return new Misread(
      list ? 'Expected a list in JSON, such as ["a", "b"].' : 'Expected JSON. A string needs its quotes.',
    );
  }
}
