import type { Comparison, Schema, ValueType } from '#schema';
import { enumRank } from '../sql/types.ts';
import { align, asText, sqlTypeOf, type Operand } from './operand.ts';
import { exact } from './value.ts';

export function compareSql(
  schema: Schema,
  type: ValueType,
  operator: Comparison,
  left: Operand,
  right: Operand,
): string {
  if (operator === '==') return comparable(left, right).join(' = ');
  if (type.kind === 'enum')
    return [left, right].map(({ sql }) => enumRank(schema, type.name, sql)).join(` ${operator} `);
  const sides = sqlTypeOf(type) === 'text' ? [left, right].map(asText) : comparable(left, right);
  return sides.join(` ${operator} `);
}

export function memberSql(item: Operand, list: Operand): string {
  const [value, values] = comparable(item, list);
  // The cast keeps a subquery that gives an array from being read as a set of rows.
  return `${value} = ANY (${values.startsWith('(SELECT') ? `${values}::${list.sqlType}[]` : values})`;
}

export function textTestSql(name: 'contains' | 'startsWith' | 'endsWith', text: Operand, part: Operand): string {
  const [whole, piece] = [asText(text), asText(part)];
  if (name === 'contains') return `strpos(${whole}, ${piece}) > 0`;
  return name === 'startsWith'
    ? `starts_with(${whole}, ${piece})`
    : `starts_with(reverse(${whole}), reverse(${piece}))`;
}

function comparable(left: Operand, right: Operand): readonly [string, string] {
  // PostgreSQL would make a float of the numeric, which is an error when it is out of range.
  const types = [left.sqlType, right.sqlType];
  const mixed = types.includes('numeric') && (types.includes('double precision') || types.includes('real'));
  return mixed ? [exact(left), exact(right)] : align(left, right);
}
