import { rowExpressionSql, searchDocumentSql } from '#query';
import {
  fieldsRead,
  keyOf,
  modelNamed,
  relationsOf,
  scalarNamed,
  scalarsOf,
  type Expression,
  type JoinSide,
  type JoinTable,
  type Model,
  type ReferentialAction,
  type Schema,
} from '#schema';
import { quoteName } from '#sql';
import { columnOf } from './column.ts';
import type { Column, ForeignKey, Layout, RowSql, Table, TableIndex } from './layout.ts';
import { tableIndexOf } from './table-index.ts';

const ACTIONS: Readonly<Record<ReferentialAction, string>> = {
  Cascade: 'CASCADE',
  Restrict: 'RESTRICT',
  NoAction: 'NO ACTION',
  SetNull: 'SET NULL',
  SetDefault: 'SET DEFAULT',
};

const layouts = new WeakMap<Schema, Layout>();

export function layoutOf(schema: Schema): Layout {
  const layout = layouts.get(schema) ?? [
    ...[...schema.models.values()].map((model) => modelTable(schema, model)),
    ...schema.joinTables.map((join) => joinTable(schema, join)),
  ];
  layouts.set(schema, layout);
  return layout;
}

function modelTable(schema: Schema, model: Model): Table {
  const expressionSql = (expression: Expression): RowSql =>
    overRow(model, fieldsRead(expression), (renamed) => rowExpressionSql(schema, renamed, expression));
  const search: TableIndex | undefined = model.search && {
    name: model.search.index,
    kind: 'search',
    method: 'gin',
    parts: overRow(model, model.search.fields, (renamed) => `(${searchDocumentSql(renamed)})`),
  };
  return {
    key: model.name,
    name: model.table,
    renamedFrom: model.renamedFrom,
    identifiedBy: model.key,
    columns: scalarsOf(model).map((field) => ({
      ...columnOf(schema, model, field),
      backfill: field.backfill && expressionSql(field.backfill.expression),
    })),
    indexes: [...model.indexes.map((index) => tableIndexOf(schema, model, index)), ...(search ? [search] : [])],
    checks: model.checks.map(({ constraint, text, expression }) => ({
      name: constraint,
      text,
      condition: expressionSql(expression),
    })),
    foreignKeys: relationsOf(model).flatMap(({ name, target, link }): ForeignKey[] => {
      if (link.kind !== 'owner') return [];
      const { constraint, fields, targetFields } = link;
      const actions = { onDelete: ACTIONS[link.onDelete], onUpdate: ACTIONS[link.onUpdate] };
      return [{ name: constraint, relation: name, fields, target, targetFields, ...actions }];
    }),
  };
}

/** Lets #query write the SQL, for a model that has only the fields in `read`, with other names for their columns. */
function overRow(model: Model, read: readonly string[], write: (renamed: Model) => string): RowSql {
  return {
    fields: read,
    sql: (columnNamed) => {
      const fields = new Map(read.map((name) => [name, { ...scalarNamed(model, name), column: columnNamed(name) }]));
      return write({ ...model, fields });
    },
  };
}

function joinTable(schema: Schema, { table, a, b, primaryKey, index }: JoinTable): Table {
  const sides: readonly [string, JoinSide][] = [
    ['A', a],
    ['B', b],
  ];
  const over = (...fields: string[]): RowSql => ({
    fields,
    sql: (column) => fields.map((field) => quoteName(column(field))).join(', '),
  });
  return {
    // No model's name has brackets.
    key: `[${table}]`,
    name: table,
    joins: [a, b],
    identifiedBy: ['A', 'B'],
    columns: sides.flatMap(([key, side]): Column[] => {
      const model = modelNamed(schema, side.model);
      return keyOf(model).map((field) => {
        const { type, label, values } = columnOf(schema, model, field);
        return { key, name: key, type, label, values, nullable: false };
      });
    }),
    indexes: [
      { name: primaryKey, kind: 'primary', method: 'btree', parts: over('A', 'B') },
      { name: index, kind: 'plain', method: 'btree', parts: over('B') },
    ],
    checks: [],
    foreignKeys: sides.map(([key, side]) => ({
      name: side.constraint,
      relation: `${side.model}.${side.relation}`,
      fields: [key],
      target: side.model,
      targetFields: modelNamed(schema, side.model).key,
      onDelete: 'CASCADE',
      onUpdate: 'CASCADE',
    })),
  };
}
