import type { Member, Schema } from '#schema';
import { valueTypeOf } from './types/lookup.ts';

/**
 * An expression whose `to_json` is the API value of `column`, whatever the session's time zone and date style. It is
 * the column itself where that is right already, and NULL where the column is.
 */
export function outputSql(schema: Schema, member: Pick<Member, 'type' | 'list'>, column: string): string {
  const { output } = valueTypeOf(schema, member.type);
  if (!output) return column;
  if ('cast' in output) return `(${column})::${output.cast}${member.list ? '[]' : ''}`;
  if (!member.list) return output.sql(column);
  const elements = `unnest(${column}) WITH ORDINALITY AS element(item, place)`;
  const converted = `ARRAY(SELECT ${output.sql('element.item')} FROM ${elements} ORDER BY element.place)`;
  return `CASE WHEN (${column}) IS NOT NULL THEN ${converted} END`;
}
