import { enumNamed, isList, storedNames, type Expression, type Literal, type Schema, type ValueType } from '#schema';
import { quoteText } from '#sql';
import type { SqlBuilder } from '../sql/builder.ts';
import { FALSE, TRUE } from '../sql/logic.ts';
import { asUuids } from './claims.ts';
import { sqlTypeOf, uuidOrNull, type Operand } from './operand.ts';

/** A caller's literal, or list of them, whose value has been moved out of the expression and into a slot. */
export type Lifted = Expression & { readonly kind: 'literal'; readonly slot: number };

/** A literal as PostgreSQL reads it. */
export function literalText(schema: Schema, type: ValueType, value: Literal): string {
  const text = String(value);
  if (type.kind === 'enum') return storedNames(enumNamed(schema, type.name)).get(text) ?? text;
  const isBytes = type.kind === 'scalar' && type.scalar === 'Bytes';
  return isBytes ? `\\x${Buffer.from(text, 'base64').toString('hex')}` : text;
}

export function literalOperand(sql: SqlBuilder, literal: (Expression & { kind: 'literal' }) | Lifted): Operand {
  const { type, value } = literal;
  const sqlType = sqlTypeOf(type);
  if ('slot' in literal) {
    const list = isList(type);
    const suffix = list ? '[]' : '';
    const asUuid = (): string => sql.parameter(`uuid${suffix}`, ({ values }) => asUuids(values[literal.slot]));
    return { sql: sql.slot(sqlType + suffix, literal.slot), sqlType, list, asUuid };
  }
  if (value === null) return { sql: 'NULL', sqlType, list: false, asUuid: () => 'NULL' };
  if (typeof value === 'boolean' && sqlType === 'boolean') return { sql: value ? TRUE : FALSE, sqlType, list: false };
  const text = literalText(sql.schema, type, value);
  const asUuid = (): string => `${uuidOrNull(text) === null ? 'NULL' : quoteText(text)}::uuid`;
  return { sql: `${quoteText(text)}::${sqlType}`, sqlType, list: false, asUuid };
}
