import type { Enum } from '#schema';
import { quoteText } from '#sql';
import { Refusal } from '../faults.ts';
import { textual } from './string.ts';
import type { ValueType } from './value-type.ts';

const LISTED_VALUES = 30;

/** The API speaks in names; the column holds what `@map` says. */
export function enumType({ values }: Enum): ValueType {
  const stored = new Map(values.map((value) => [value.name, value.stored]));
  const names = [...stored.keys()];
  const more = names.length > LISTED_VALUES ? ` and ${names.length - LISTED_VALUES} more` : '';
  const unknown = new Refusal('invalid_value', `Expected one of ${names.slice(0, LISTED_VALUES).join(', ')}${more}.`);
  const type = textual((text) => (stored.has(text) ? text : unknown), { enum: names });
  if (values.every((value) => value.name === value.stored)) return type;

  const branches = values.map((value) => `WHEN ${quoteText(value.stored)} THEN ${quoteText(value.name)}`).join(' ');
  return {
    ...type,
    toParameter: (name) => stored.get(name) ?? name,
    output: { sql: (column) => `CASE ${column} ${branches} END` },
  };
}
