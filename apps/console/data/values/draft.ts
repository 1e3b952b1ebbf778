import type { OutlineField } from '#codegen';
import { parseJson, stringifyJson } from '../../api/json.ts';
import { textOf } from './value-text.ts';

/**
 * What an editor holds: the text of a value, or of each item of a list. Null is null, and undefined leaves the field
 * out of the request, so that it keeps its value or gets its default.
 */
export type Draft = string | readonly string[] | null | undefined;

export type Parsed = { readonly value: unknown } | { readonly error: string };

const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(e[+-]?\d+)?$/i;
const BASE64 = /^[\w+/-]*={0,2}$/;

/** A list of JSON values is edited as one JSON text too. */
export function isJsonField({ kind }: OutlineField): boolean {
  return kind === 'Json' || kind === 'Shape';
}

export function isNumberField({ kind }: OutlineField): boolean {
  return kind === 'Int' || kind === 'BigInt' || kind === 'Float' || kind === 'Decimal';
}

/** Whether the empty text is one of its values. Elsewhere, an empty box means that there is no value. */
export function canBeEmpty({ kind, native, list }: OutlineField): boolean {
  return !list && (kind === 'Bytes' || (kind === 'String' && native?.name !== 'Uuid' && native?.name !== 'Inet'));
}

export function draftOf(field: OutlineField, value: unknown): Draft {
  if (value === undefined) return undefined;
  // A required Json field that shows null holds JSON's own.
  if (value === null && (field.optional || field.list || field.kind !== 'Json')) return null;
  if (isJsonField(field)) return stringifyJson(value, 2);
  return Array.isArray(value) ? value.map(textOf) : textOf(value);
}

/** The value to send. It judges only what it must to spell one: ranges, lengths and calendars are the server's. */
export function parseDraft(field: OutlineField, draft: Draft): Parsed {
  if (draft === undefined || draft === null) return { value: draft };
  if (typeof draft !== 'string') return parseItems(field, draft);
  if (draft.trim() !== '' || canBeEmpty(field)) return parseText(field, draft);
  if (field.list) return { value: [] };
  return field.optional ? { value: null } : { error: 'A value is required.' };
}

function parseItems(field: OutlineField, items: readonly string[]): Parsed {
  const value: unknown[] = [];
  for (const [index, item] of items.entries()) {
    const parsed = parseText(field, item);
    if ('error' in parsed) return { error: `Item ${index + 1}: ${parsed.error}` };
    value.push(parsed.value);
  }
  return { value };
}

function parseText(field: OutlineField, text: string): Parsed {
  if (isJsonField(field)) return parseJsonText(text);
  if (isNumberField(field)) return parseNumber(field, text.trim());
  if (field.kind === 'String') return { value: text };
  if (field.kind === 'Boolean') {
    return text === 'true' || text === 'false' ? { value: text === 'true' } : { error: 'Choose true or false.' };
  }
  if (field.kind !== 'Bytes') return { value: text.trim() };
  const base64 = text.replaceAll(/\s/g, '');
  return BASE64.test(base64) ? { value: base64 } : { error: 'Expected base64.' };
}

function parseJsonText(text: string): Parsed {
  try {
    return { value: parseJson(text) };
  } catch (error) {
    return { error: `This is not JSON. ${error instanceof Error ? error.message : ''}`.trim() };
  }
}

/** It takes `+5`, `007` and `.5`, which JSON does not, and never goes through a double. */
function parseNumber({ kind }: OutlineField, text: string): Parsed {
  const [, sign, whole = '', fraction = '', exponent = ''] = NUMBER.exec(text) ?? [];
  if (whole + fraction === '') {
    const advice = text.includes(',') ? ' Write it with a point, and no separators.' : '';
    return { error: `Expected a number.${advice}` };
  }
  const digits = `${sign === '-' ? '-' : ''}${whole.replace(/^0+/, '') || '0'}${fraction && `.${fraction}`}${exponent}`;
  return { value: kind === 'Decimal' || kind === 'BigInt' ? digits : parseJson(digits) };
}

/** A text area turns every line end into LF. This gives a text that had only CRLF its own back. */
export function withLineEndsOf(original: string, edited: string): string {
  const isCrlf = original.includes('\r\n') && !/(?<!\r)\n/.test(original);
  return isCrlf ? edited.replaceAll(/\r?\n/g, '\r\n') : edited;
}

/** What a create that leaves the field out will give it, in words. */
export function defaultText(field: OutlineField): string | undefined {
  const made = field.default;
  const slug = field.transforms.find(({ kind }) => kind === 'slug');
  if (slug) return `Made from ${slug.from}`;
  if (field.updatedAt || made?.kind === 'now') return 'Now';
  if (made?.kind === 'autoincrement') return 'The next number';
  if (made?.kind === 'literal') return `Default: ${textOf(made.value) || '""'}`;
  return field.generated ? 'Generated' : undefined;
}
