import { enumNamed, type ScalarField, type Schema } from '#schema';
import { quoteText } from '#sql';

/** As keywords these two imply a length of one. Under their catalogue names they imply none. */
const UNBOUNDED: Readonly<Record<string, string>> = { character: 'bpchar', bit: '"bit"' };

/** These have no equality or order of their own. */
const COMPARED_AS: Readonly<Record<string, string>> = { json: 'jsonb', xml: 'text' };

/** The type of one element of the column, without the length or precision that a cast would cut a value to. */
export function elementType(field: ScalarField): string {
  const type = field.sqlType.replace(/\[\]$/, '').replace(/\(.*\)/, '');
  return UNBOUNDED[type] ?? type;
}

/** A value of the field's type, or a list of them, in a form that `=` applies to. */
export function comparableSql(field: ScalarField, value: string, list: boolean): string {
  const type = COMPARED_AS[elementType(field)];
  return type ? `(${value})::${type}${list ? '[]' : ''}` : value;
}

/** A value of the field's type, in a form that sorts as the API says it does. */
export function orderedSql(schema: Schema, field: ScalarField, value: string): string {
  return field.type.kind === 'enum' ? enumRank(schema, field.type.name, value) : comparableSql(field, value, false);
}

export function orderedType(field: ScalarField): string {
  return field.type.kind === 'enum' ? 'integer' : (COMPARED_AS[elementType(field)] ?? elementType(field));
}

/** An enum value's place in its declaration, which is its sort order. */
export function enumRank(schema: Schema, name: string, stored: string): string {
  return `array_position(${storedValues(schema, name)}, ${stored})`;
}

export function storedValues(schema: Schema, name: string): string {
  return `ARRAY[${enumNamed(schema, name)
    .values.map(({ stored }) => quoteText(stored))
    .join(', ')}]::text[]`;
}
