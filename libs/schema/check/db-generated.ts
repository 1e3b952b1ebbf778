import type { Span } from '../expression.ts';
import { nativeOf, scalarOf } from '../field-types.ts';
import type { Default, Enum, Member } from '../schema.ts';
import type { Term } from '../syntax/tree.ts';
import { readDefaultValue } from './default-values.ts';

const NOW = String.raw`(?:now\(\)|current_timestamp(?:\(\d\))?|(?:transaction|statement|clock)_timestamp\(\))`;
const IS_NOW = new RegExp(String.raw`^(?:${NOW}|${NOW}attimezone'utc'|timezone\('utc',${NOW}\)|current_date)$`);
const UNIT = '(second|minute|hour|day|week|month|mon|year)s?';
const FROM_NOW = new RegExp(String.raw`^${NOW}([+-])(?:interval)?'(\d{1,4})${UNIT}'$`);
const CAST = /::(?:"[^"]*"|[\w .]+)(?:\(\d+(?:,\d+)?\))?(?:\[\])?/g;
const LONGEST_KNOWN = 1000;

type Target = Pick<Member, 'type' | 'list'>;

/** What a `dbgenerated` default means, when it is on the allow-list. The SQL itself is matched, and never kept. */
export function recognizeGenerated(
  sql: string,
  span: Span,
  target: Target,
  enums: ReadonlyMap<string, Enum>,
): Default | undefined {
  if (sql.length > LONGEST_KNOWN) return undefined;
  const bare = unwrap(sql.replaceAll(CAST, '').replaceAll(/\s/g, '').toLowerCase());
  if (target.list) return bare === "'{}'" || bare === 'array[]' ? { kind: 'literal', value: [] } : undefined;
  const scalar = scalarOf(target.type);
  const generated = scalar === 'String' ? uuid(bare, target) : scalar === 'DateTime' ? time(bare, target) : undefined;
  if (generated) return generated;
  const term = constant(sql.trim(), bare, span);
  const reading = term && readDefaultValue(term, target.type, enums);
  return reading && 'value' in reading ? { kind: 'literal', value: reading.value } : undefined;
}

function unwrap(sql: string): string {
  return sql.startsWith('(') && sql.endsWith(')') ? unwrap(sql.slice(1, -1)) : sql;
}

function uuid(sql: string, { type }: Target): Default | undefined {
  const native = nativeOf(type);
  if (native && (!['Uuid', 'Text', 'VarChar', 'Char'].includes(native.name) || (native.args[0] ?? 36) < 36)) {
    return undefined;
  }
  const call = sql.replace(/^\w+\./, '');
  if (call === 'uuidv7()' || call === 'uuid_generate_v7()') return { kind: 'id', format: 'uuid7' };
  if (!['gen_random_uuid()', 'uuid_generate_v4()', 'uuidv4()'].includes(call)) return undefined;
  return { kind: 'database', sql: native?.name === 'Uuid' ? 'gen_random_uuid()' : 'gen_random_uuid()::text' };
}

function time(sql: string, { type }: Target): Default | undefined {
  const native = nativeOf(type)?.name ?? 'Timestamptz';
  if (IS_NOW.test(sql) && (sql !== 'current_date' || native === 'Date')) return { kind: 'now' };
  const [, sign, amount, unit] = FROM_NOW.exec(sql) ?? [];
  if (sign === undefined || native === 'Time' || native === 'Timetz') return undefined;
  const utc = `((now() AT TIME ZONE 'UTC') ${sign} interval '${Number(amount)} ${unit}')`;
  return { kind: 'database', sql: native === 'Timestamptz' ? `(${utc} AT TIME ZONE 'UTC')` : utc };
}

function constant(sql: string, bare: string, span: Span): Term | undefined {
  if (/^-?\d+(?:\.\d+)?$/.test(bare)) return { kind: 'number', text: bare, span };
  if (bare === 'true' || bare === 'false') return { kind: 'name', text: bare, span };
  const [, quoted, rest = ''] = /^'((?:[^']|'')*)'(.*)$/s.exec(sql) ?? [];
  if (quoted === undefined || rest.replaceAll(CAST, '') !== '') return undefined;
  return { kind: 'string', text: quoted.replaceAll("''", "'"), span };
}
