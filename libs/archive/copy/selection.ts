import type { Layout } from '#migrate';
import type { Model, ScalarField, Schema } from '#schema';
import { qualify, quoteName } from '#sql';
import { EVENTS_SCHEMA } from '#system-tables';
import { SHARED_TABLES, SYSTEM_TABLES, type Sealing, type SharedTable, type Topic } from './inventory.ts';
import type { TableGroup } from './manifest.ts';
import { isTenant, verbatim, type TypedColumn } from './tables.ts';

/** A column on its way into a copy. */
export interface CopiedColumn extends TypedColumn {
  readonly group: TableGroup;
  readonly table: string;
  /** Absent for Terrace's own tables, for join tables and for what a deploy has hidden. */
  readonly model?: Model;
  readonly field?: ScalarField;
}

export interface ReadOptions {
  readonly omit?: readonly Topic[];
  /**
   * SQL over the row's columns, to copy in the place of one. It is worked out twice, for the checksum and for the copy,
   * and must give the same both times. It is cast to the column's type.
   */
  readonly mask?: (column: CopiedColumn, schema: Schema) => string | undefined;
}

/** The rows that a copy takes of one table. */
export interface Selection {
  readonly group: TableGroup;
  readonly name: string;
  readonly columns: readonly string[];
  /** A query in parentheses. */
  readonly relation: string;
  readonly sealed: Sealing | undefined;
}

/** A tenant's tables at one moment. */
export interface Survey {
  readonly tenantId: string;
  readonly namespace: string;
  readonly schema: Schema;
  readonly layout: Layout;
  readonly own: ReadonlyMap<string, readonly TypedColumn[]>;
  readonly shared: ReadonlyMap<string, readonly TypedColumn[]>;
}

export function selectTables(survey: Survey, { omit = [], mask }: ReadOptions): Selection[] {
  const { tenantId, namespace, schema, layout, own, shared } = survey;
  const isKept = ({ topics }: { topics: readonly Topic[] }): boolean => !topics.some((topic) => omit.includes(topic));
  const select = (
    group: TableGroup,
    { name, sealed }: { name: string; sealed?: Sealing },
    columns: readonly Omit<CopiedColumn, 'group' | 'table'>[],
    from = qualify(namespace, name),
  ): Selection[] => {
    const values = columns.map((column) => {
      const masked = mask?.({ ...column, group, table: name }, schema);
      return verbatim(column, masked && `(${masked})::${column.type}`);
    });
    const relation = `(SELECT ${values.join(', ')} FROM ${from})`;
    return columns.length > 0 ? [{ group, name, columns: columns.map((each) => each.name), relation, sealed }] : [];
  };
  const isShown = ({ artifact }: { artifact?: string }): boolean => !artifact || !omit.includes('artifacts');
  return [
    ...SYSTEM_TABLES.filter(isKept).flatMap((table) => select('system', table, own.get(table.name) ?? [])),
    ...(omit.includes('rows') ? [] : layout).filter(isShown).flatMap((table) => {
      const model = schema.models.get(table.key);
      const columns = table.columns.filter(isShown).map(({ key, name, type }) => {
        const field = model?.fields.get(key);
        return { name, type, ...(field?.kind === 'scalar' && { model, field }) };
      });
      return select('model', table, columns);
    }),
    ...SHARED_TABLES.filter(isKept).flatMap((table) => {
      const columns = (shared.get(table.name) ?? []).filter(({ name }) => name !== 'tenant_id');
      return select(
        'shared',
        table,
        columns,
        `${qualify(EVENTS_SCHEMA, table.name)} WHERE ${ownedBy(table, tenantId)}`,
      );
    }),
  ];
}

export function ownedBy({ parent, indexed = 'true' }: SharedTable, tenantId: string): string {
  return parent
    ? `${quoteName(parent.column)} IN (SELECT id FROM ${qualify(EVENTS_SCHEMA, parent.table)} WHERE ${isTenant(tenantId)})`
    : `${isTenant(tenantId)} AND (${indexed})`;
}

export function straysOf({ layout, own }: Survey): string[] {
  return [...own].flatMap(([name, columns]) => {
    if (SYSTEM_TABLES.some((table) => table.name === name)) return [];
    const expected = layout.find((table) => table.name === name)?.columns;
    if (!expected) return [`table ${name}`];
    return columns
      .filter((column) => !expected.some((each) => each.name === column.name))
      .map((column) => `column ${name}.${column.name}`);
  });
}
