import { fieldName, modelName } from '#transfer';
import type { Catalog, Column, EnumType, Table } from './catalog.ts';
import { Names } from './names.ts';

/** Prisma's record of its own migrations, which means nothing to a tenant. */
export const MIGRATIONS_TABLE = '_prisma_migrations';

/** A table on its way to being a model. */
export interface ModelOutline {
  readonly name: string;
  readonly table: Table;
  readonly names: Names;
  /** By the column's name. */
  readonly fields: ReadonlyMap<string, { readonly name: string; readonly column: Column }>;
}

export interface EnumOutline {
  readonly name: string;
  readonly type: EnumType;
  /** By label. */
  readonly values: ReadonlyMap<string, string>;
}

/** What everything is called. */
export interface Outline {
  /** By the table's name. */
  readonly models: ReadonlyMap<string, ModelOutline>;
  /** By the type's id. */
  readonly enums: ReadonlyMap<string, EnumOutline>;
}

/** One line of a model. A line with a `part` can be done without, if the checker will not have it. */
export interface Line {
  readonly text: string;
  /** Names it to a person. The two ends of a relation are one part. */
  readonly part?: string;
  /** What is left of the line without that part. */
  readonly otherwise?: string;
}

export function outlineOf({ tables, enums }: Catalog): Outline {
  const blocks = new Names();
  const kept = tables.filter(({ name }) => name !== MIGRATIONS_TABLE);
  const models = kept.map((table) => [table.name, modelOutline(table, blocks)] as const);
  const filled = enums.filter(({ labels }) => labels.length > 0);
  return { models: new Map(models), enums: new Map(filled.map((type) => [type.id, enumOutline(type, blocks)])) };
}

export function fieldNames({ fields }: ModelOutline, columns: readonly string[]): string[] {
  return columns.map((column) => fields.get(column)?.name ?? column);
}

function modelOutline(table: Table, blocks: Names): ModelOutline {
  const names = new Names();
  const fields = table.columns.map(
    (column) => [column.name, { name: names.take(fieldName(column.name)), column }] as const,
  );
  return { name: blocks.take(modelName(table.name) || 'Record'), table, names, fields: new Map(fields) };
}

/** The API shows a value by its name, so a label that can be one stays as it is. */
function enumOutline(type: EnumType, blocks: Names): EnumOutline {
  const isName = (label: string): boolean => /^[A-Za-z]\w*$/.test(label);
  const names = new Names();
  for (const label of type.labels.filter(isName)) names.take(label);
  const values = type.labels.map(
    (label) => [label, isName(label) ? label : names.take(fieldName(label) || 'value')] as const,
  );
  const name = modelName(type.name) || 'Kind';
  return { name: blocks.take(name, `${name}Enum`), type, values: new Map(values) };
}
