import {
  plainField,
  scalarNamed,
  tablelessModel,
  type Model,
  type RelationField,
  type ScalarField,
  type Schema,
} from '#schema';
import { modelThrough } from '../expression/value.ts';
import type { Grouping } from './grouping.ts';
import { MEASURE_NAMES, measureField } from './measures.ts';

/**
 * An item of an aggregate, described as a model: the field `count`, and the relations `group`, `sum`, `avg`, `min` and
 * `max` to models of their members. With it `having` is read and checked as `where` is for any record. The fields'
 * columns are those of the grouped query.
 */
export interface GroupModel {
  /** With the models of the item and its parts, and no others. */
  readonly schema: Schema;
  readonly item: Model;
  /** By the name of the item's member. */
  readonly parts: ReadonlyMap<string, readonly ScalarField[]>;
}

export const COUNT: ScalarField = {
  ...plainField({ name: 'count', type: { kind: 'scalar', scalar: 'Int' } }, 'count'),
  sqlType: 'bigint',
};

export function keyColumn(index: number): string {
  return `key${index}`;
}

export function measureColumn(index: number): string {
  return `measure${index}`;
}

export function groupModel(schema: Schema, model: Model, { keys, measures }: Grouping): GroupModel {
  const parts = new Map<string, ScalarField[]>();
  parts.set(
    'group',
    keys.map((key, index) =>
      result(scalarNamed(modelThrough(schema, model, key.relations), key.field), key.name, keyColumn(index)),
    ),
  );
  for (const name of MEASURE_NAMES) {
    const fields = measures.flatMap(({ measure, field }, index) =>
      measure === name ? result(measureField(measure, scalarNamed(model, field)), field, measureColumn(index)) : [],
    );
    if (fields.length > 0) parts.set(name, fields);
  }
  const item = tablelessModel('The aggregate', [COUNT, ...[...parts.keys()].map(partRelation)]);
  const models = new Map([...parts].map(([name, fields]) => [name, tablelessModel(name, fields)]));
  return { schema: { ...schema, models: models.set(item.name, item) }, item, parts };
}

/** What the caller may not read is null before it is grouped, so a result has no rules of its own. */
function result({ type, sqlType }: ScalarField, name: string, column: string): ScalarField {
  return { ...COUNT, name, column, type, sqlType, optional: true };
}

function partRelation(name: string): RelationField {
  const link = { kind: 'inverse', fields: [], targetFields: [] } as const;
  return { kind: 'relation', name, target: name, list: false, optional: false, link };
}
