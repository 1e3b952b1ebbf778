import { modelNamed, relationNamed, scalarNamed, scalarsOf, type RelationField, type ScalarField } from '#schema';
import { SYSTEM_PREFIX } from '#system-tables';
import type { SqlBuilder } from '../../sql/builder.ts';
import { column, newRow, type Row } from '../../sql/row.ts';
import type { Draft, Drafts, Layer } from '../input/drafts.ts';
import { pairsOf } from '../references.ts';
import type { WriteSql } from '../unit.ts';
import { aliased, defaultSql, ORDINAL, storedType } from './columns.ts';
import { inputRows, type InputRows } from './input-rows.ts';

export interface LayerShape extends Pick<Layer, 'under'> {
  readonly model: string;
}

/** A layer in a statement: a CTE of whole rows, with their defaults drawn and their foreign keys filled in. */
export interface LayerRows {
  readonly index: number;
  readonly row: Row;
  readonly name: string;
  readonly from: string;
  /** The layer that it is nested in, and that layer's relation to it. */
  readonly under?: { readonly layer: LayerRows; readonly relation: RelationField };
}

/** The column with the ordinal of the record that a row is nested in. */
export const OUTER = `${SYSTEM_PREFIX}outer`;

export function layersOf(sql: SqlBuilder, shapes: readonly LayerShape[]): LayerRows[] {
  const layers: LayerRows[] = [];
  for (const [index, { model, under }] of shapes.entries()) {
    const row = newRow(sql, modelNamed(sql.schema, model));
    const outer = under && layers[under.layer];
    const name = `layer${index}`;
    layers.push({
      index,
      row,
      name,
      from: `${name} ${row.alias}`,
      under: outer && { layer: outer, relation: relationNamed(outer.row.model, under.relation) },
    });
  }
  return layers;
}

/** Each layer after those that its foreign keys come from. */
export function inOrderOfNeed(layers: readonly LayerRows[], layer = layers[0]): LayerRows[] {
  if (!layer) return [];
  const nested = (isOwner: boolean): LayerRows[] =>
    layers
      .filter(({ under }) => under?.layer === layer && (under.relation.link.kind === 'owner') === isOwner)
      .flatMap((inner) => inOrderOfNeed(layers, inner));
  return [...nested(true), layer, ...nested(false)];
}

/** Holds when the caller gave the field a value. Only a field with rules has it. */
export function wasGiven({ alias, model }: Row, field: ScalarField): string {
  return `${alias}.${givenName(scalarsOf(model).indexOf(field))}`;
}

export function layerSql(
  sql: WriteSql<{ drafts: Drafts }>,
  layers: readonly LayerRows[],
  layer: LayerRows,
  many: boolean,
): string {
  const { model } = layer.row;
  const input = inputRows(sql, many, ({ drafts }) => drafts.layers[layer.index]?.drafts ?? []);
  const values = new Map(scalarsOf(model).map((field) => [field, ownValue(sql, input, field)]));
  const joins: string[] = [];

  const takeFrom = (
    other: LayerRows,
    ordinal: string,
    pairs: readonly (readonly [own: string, other: string])[],
  ): void => {
    const { row } = other;
    joins.push(`LEFT JOIN ${other.from} ON ${row.alias}.${ORDINAL} = ${ordinal}`);
    for (const [own, theirs] of pairs) {
      const field = scalarNamed(model, own);
      const taken = `${column(row, scalarNamed(row.model, theirs))}::${storedType(field)}`;
      values.set(field, `CASE WHEN ${row.alias}.${ORDINAL} IS NULL THEN ${values.get(field)} ELSE ${taken} END`);
    }
  };
  for (const nested of layers) {
    if (nested.under?.layer !== layer) continue;
    const { name, link } = nested.under.relation;
    if (link.kind === 'owner')
      takeFrom(
        nested,
        input.cell('integer', ({ inner }) => inner.get(name)),
        pairsOf(link),
      );
  }
  const extras = [`${many ? input.cell('integer', ({ ordinal }) => ordinal) : 0} AS ${ORDINAL}`];
  if (layer.under && layer.under.relation.link.kind !== 'owner') {
    const { link } = layer.under.relation;
    const outer = input.cell('integer', (draft) => draft.outer);
    if (link.kind === 'join') extras.push(`${outer} AS ${OUTER}`);
    else
      takeFrom(
        layer.under.layer,
        outer,
        pairsOf(link).map(([theirs, own]) => [own, theirs]),
      );
  }
  for (const [index, { name, rules }] of scalarsOf(model).entries()) {
    if (rules.length > 0)
      extras.push(`${input.cell('boolean', ({ given }) => given.has(name))} AS ${givenName(index)}`);
  }

  const columns = [...extras, ...[...values].map(([field, value]) => aliased(field, value))].join(', ');
  if (!many) return `SELECT ${columns} WHERE ${sql.fence()}`;
  // PostgreSQL calls volatile functions after it has sorted, so sequences count in the order of the body.
  return `SELECT ${columns} FROM ${input.from()} ${joins.join(' ')} WHERE ${sql.fence()} ORDER BY 1`;
}

/** One text serves whichever fields a body gives, so a model has one prepared statement and not one for each choice. */
function ownValue(sql: SqlBuilder, input: InputRows<Draft>, field: ScalarField): string {
  const { name } = field;
  const value = input.cell(storedType(field), ({ values }) => values.get(name));
  const fallback = defaultSql(sql, field);
  if (fallback === undefined) return value;
  if (!field.optional || field.default?.kind === 'autoincrement') return `coalesce(${value}, ${fallback})`;
  return `CASE WHEN ${input.cell('boolean', ({ values }) => values.has(name))} THEN ${value} ELSE ${fallback} END`;
}

function givenName(index: number): string {
  return `${SYSTEM_PREFIX}given${index}`;
}
