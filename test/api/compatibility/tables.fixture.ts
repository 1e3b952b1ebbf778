import { layoutOf } from '#migrate';
import { checkSchema } from '#schema';

/**
 * All that a stored source fixes: a runtime compiles it again at every load, and must arrive at the tables that an
 * earlier release made from it, and at the routes that clients call.
 */
export function meaningOf(source: string): Record<string, unknown> {
  const { schema, diagnostics } = checkSchema(source);
  const errors = diagnostics.filter(({ severity }) => severity === 'error').map(({ message }) => message);
  if (!schema) return { errors };
  const entries: [string, unknown][] = [
    ['errors', errors],
    ['hash', schema.hash],
  ];
  for (const { name, route, permission, key } of schema.models.values())
    entries.push([`model ${name}`, { route, permission, key }]);
  for (const table of layoutOf(schema)) {
    const columnOf = (field: string) => table.columns.find(({ key }) => key === field)!.name;
    const add = (kind: string, name: string, value: unknown) =>
      entries.push([`table ${table.name}: ${kind} ${name}`, value]);
    for (const { key, name, type, nullable, default: fallback, sequence, values } of table.columns) {
      add('column', name, {
        key,
        type,
        nullable,
        default: fallback,
        sequence,
        values: values?.map((value) => value.name),
      });
    }
    for (const { name, kind, method, parts, where } of table.indexes) {
      add('index', name, { kind, method, on: parts.sql(columnOf), where: where?.sql(columnOf) });
    }
    for (const { name, condition } of table.checks) add('check', name, condition.sql(columnOf));
    for (const { name, fields, target, targetFields, onDelete, onUpdate } of table.foreignKeys) {
      add('foreign key', name, { fields, target, targetFields, onDelete, onUpdate });
    }
  }
  return JSON.parse(JSON.stringify(Object.fromEntries(entries)));
}

/** Here an addition breaks too: a column or an index that the source now implies is one that its tenants lack. */
export function meaningBreaks(before: Record<string, unknown>, after: Record<string, unknown>): string[] {
  return Object.keys({ ...before, ...after }).flatMap((name) => {
    const [was, is] = [before[name], after[name]].map((value) => JSON.stringify(value) ?? 'absent');
    return was === is ? [] : `${name} was ${was}, and is ${is}`;
  });
}
