import { quoteText } from '#sql';
import {
  enumNamed,
  storedNames,
  typeName,
  type IdFormat,
  type Literal,
  type Model,
  type ScalarField,
  type Schema,
} from '#schema';
import { cast } from '../convert/cast.ts';
import { INSTANT, isTemporal, parseType } from '../convert/sql-type.ts';
import type { Column } from './layout.ts';

const RANDOM_HEX = `encode(sha256(uuid_send(gen_random_uuid())), 'hex')`;
const MILLISECONDS_HEX = `lpad(to_hex((extract(epoch FROM clock_timestamp()) * 1000)::bigint), 12, '0')`;
const NANOID_LENGTH = 21;

/** Ids for rows that are older than their field. New rows get theirs from the runtime. */
const IDS: Readonly<Record<IdFormat, (length: number) => string>> = {
  uuid4: () => 'gen_random_uuid()::text',
  uuid7: () => `(${MILLISECONDS_HEX} || '7' || right(replace(gen_random_uuid()::text, '-', ''), 19))::uuid::text`,
  cuid1: () => `'c' || left(${RANDOM_HEX}, 24)`,
  cuid2: () => `'c' || left(${RANDOM_HEX}, 23)`,
  ulid: () => `'00' || upper(left(${RANDOM_HEX}, 24))`,
  nanoid: (length) =>
    `rpad(translate(encode(sha256(uuid_send(gen_random_uuid())), 'base64'), '+/=', '-_'), ${length}, '0')`,
};

export function columnOf(schema: Schema, model: Model, field: ScalarField): Column {
  const found = field.type.kind === 'enum' ? enumNamed(schema, field.type.name) : undefined;
  const values = found?.values.map(({ name, stored, renamedFrom }) => ({ key: name, name: stored, renamedFrom }));
  const sequence = field.default?.kind === 'autoincrement' ? field.default.sequence : undefined;
  const columnDefault = defaultOf(field, storedNames(found));
  return {
    key: field.name,
    name: field.column,
    renamedFrom: field.renamedFrom,
    type: field.sqlType,
    label: typeName(field.type, field.list),
    nullable: field.optional && !field.list && !sequence,
    values,
    default: columnDefault,
    sequence,
    initial: initialOf(model, field, columnDefault),
  };
}

function defaultOf(field: ScalarField, stored: ReadonlyMap<string, string>): string | undefined {
  switch (field.default?.kind) {
    case 'literal': {
      const { value } = field.default;
      if (typeof value !== 'object') return literal(value, field.sqlType, stored);
      if (value.length === 0) return `'{}'`;
      const item = field.sqlType.slice(0, -'[]'.length);
      return `ARRAY[${value.map((each) => literal(each, item, stored)).join(', ')}]::${field.sqlType}`;
    }
    case 'now':
      return now(field);
    case 'database':
      return field.default.sql;
    default:
      return field.list ? `'{}'` : undefined;
  }
}

function literal(value: Literal, sqlType: string, stored: ReadonlyMap<string, string>): string {
  if (typeof value === 'boolean') return quoteText(String(value));
  const type = parseType(sqlType);
  if (type.family === 'bytes') return `decode(${quoteText(value)}, 'base64')`;
  if (isTemporal(type) && /T/i.test(value)) return cast(`${quoteText(value)}::timestamptz`, INSTANT, type);
  return quoteText(stored.get(value) ?? value);
}

function now(field: ScalarField): string {
  return cast('now()', INSTANT, parseType(field.sqlType));
}

function initialOf(model: Model, field: ScalarField, columnDefault: string | undefined): Column['initial'] {
  const source = field.default;
  if (columnDefault) return { sql: columnDefault, varying: source?.kind === 'database' };
  if (source?.kind === 'id') return { sql: IDS[source.format](source.length ?? NANOID_LENGTH), varying: true };
  if (field.updatedAt) return { sql: now(field), varying: false };
  return model.version === field.name ? { sql: '1', varying: false } : undefined;
}
