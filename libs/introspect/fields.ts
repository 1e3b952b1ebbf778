import type { Column } from './catalog.ts';
import { columnType } from './column-types.ts';
import { commentLines, mapped } from './names.ts';
import type { EnumOutline, Line, ModelOutline, Outline } from './outline.ts';

const CONSTANT = /^\(?(?:'((?:[^']|'')*)'|(-?[\d.]+|true|false))\)?(?:::[\w ."]+(?:\([\d,]+\))?)*$/;
const NOW = /^(now\(\)|CURRENT_TIMESTAMP)$/;

/** `marks` has the `@id` or `@unique` of each column that is a key by itself. */
export function fieldLines(
  { enums }: Outline,
  { table, fields }: ModelOutline,
  marks: ReadonlyMap<string, string>,
  notes: string[],
): Line[] {
  return [...fields.values()].flatMap(({ name, column }) => {
    const place = `${table.name}.${column.name}`;
    const enumType = enums.get(column.enumId ?? '');
    const known = columnType(column.type);
    if (!enumType && !known) notes.push(`${place} is a ${column.type}, which becomes text.`);
    if (column.isGenerated) notes.push(`${place} is generated, and becomes a field that is written like any other.`);
    if (column.isList && !column.isRequired) notes.push(`${place} may be null, which becomes an empty list.`);

    const type = enumType?.name ?? known?.scalar ?? 'String';
    const modifier = column.isList ? '[]' : column.isRequired && !column.isGenerated ? '' : '?';
    const fallback = defaultOf(column, type, enumType);
    const line = (attribute: string): string =>
      [name, type + modifier, marks.get(column.name), attribute, mapped('@map', name, column.name), known?.native].join(
        ' ',
      );
    return [
      ...commentLines('///', column.comment).map((text) => ({ text })),
      fallback === undefined
        ? { text: line('') }
        : { text: line(`@default(${fallback})`), part: `The default of ${place}`, otherwise: line('') },
    ];
  });
}

function defaultOf(column: Column, type: string, enumType: EnumOutline | undefined): string | undefined {
  const sql = column.default;
  if (column.isIdentity || sql?.startsWith('nextval(')) return 'autoincrement()';
  if (sql === null || column.isGenerated || sql.startsWith('NULL::')) return undefined;
  if (type === 'DateTime' && NOW.test(sql)) return 'now()';
  const [, quoted, bare] = (column.isList ? undefined : CONSTANT.exec(sql)) ?? [];
  const value = quoted?.replaceAll("''", "'") ?? bare;
  return (value !== undefined && literal(value, type, enumType)) || `dbgenerated(${JSON.stringify(sql)})`;
}

function literal(value: string, type: string, enumType: EnumOutline | undefined): string | undefined {
  if (enumType) return enumType.values.get(value);
  if (type === 'String' || type === 'Json') return JSON.stringify(value);
  return /^(-?\d+(\.\d+)?|true|false)$/.test(value) ? value : undefined;
}
