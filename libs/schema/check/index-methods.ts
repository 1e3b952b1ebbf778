import type { Index, ScalarField } from '../schema.ts';
import { baseType } from './column-types.ts';

type Method = Index['method'];

const TEXT = ['text', 'character varying'];

/** BRIN's name for each type that it can index. */
const BRIN_TYPES = new Map([
  ['smallint', 'int2'],
  ['integer', 'int4'],
  ['bigint', 'int8'],
  ['real', 'float4'],
  ['double precision', 'float8'],
  ['character', 'bpchar'],
  ['character varying', 'text'],
  ['bit varying', 'varbit'],
  ['timestamp without time zone', 'timestamp'],
  ['timestamp with time zone', 'timestamptz'],
  ['time without time zone', 'time'],
  ['time with time zone', 'timetz'],
  ...['text', 'numeric', 'date', 'uuid', 'inet', 'oid', 'bytea', 'bit'].map((type) => [type, type] as const),
]);

/** Whether PostgreSQL, with no extension, can index the field by that method. */
export function canIndex(method: Method, { sqlType, list }: ScalarField): boolean {
  const type = baseType(sqlType).replace('[]', '');
  if (type === 'json' || type === 'xml') return false;
  switch (method) {
    case 'btree':
      return true;
    case 'hash':
      return !['money', 'bit', 'bit varying'].includes(type);
    case 'gin':
      return list || type === 'jsonb';
    case 'gist':
      return !list && type === 'inet';
    case 'spgist':
      return !list && (type === 'inet' || TEXT.includes(type));
    case 'brin':
      return !list && BRIN_TYPES.has(type);
  }
}

/** The operator class that Prisma's name or PostgreSQL's own stands for, when it is built in and suits the field. */
export function operatorClassNamed(name: string, method: Method, field: ScalarField): string | undefined {
  const folded = name.toLowerCase().replaceAll('_', '');
  return operatorClasses(method, field).find((candidate) => candidate.replaceAll('_', '') === folded);
}

function operatorClasses(method: Method, { sqlType, list }: ScalarField): string[] {
  if (list) return method === 'gin' ? ['array_ops'] : [];
  const type = baseType(sqlType);
  if (method === 'gin') return ['jsonb_ops', 'jsonb_path_ops'];
  if (method === 'brin') return brinClasses(BRIN_TYPES.get(type) ?? '');
  if (type === 'inet') return ['inet_ops'];
  if (method === 'spgist') return ['text_ops'];
  if (type === 'character') return ['bpchar_ops', 'bpchar_pattern_ops'];
  return TEXT.includes(type) ? ['text_ops', 'text_pattern_ops', 'varchar_ops', 'varchar_pattern_ops'] : [];
}

function brinClasses(type: string): string[] {
  const families = ['minmax'];
  if (type !== 'bit' && type !== 'varbit') families.push('bloom');
  if (!['bit', 'varbit', 'text', 'bpchar', 'bytea'].includes(type)) families.push('minmax_multi');
  if (type === 'inet') families.push('inclusion');
  return families.map((family) => `${type}_${family}_ops`);
}
