import { isFile, keyOf, modelNamed, relationNamed, scalarsOf } from '#schema';
import { fieldPolicy } from '../../policy/field-policy.ts';
import { rowPolicy } from '../../policy/row-policy.ts';
import type { Selection } from '../../request/selection.ts';
import type { Lookup, SqlBuilder } from '../../sql/builder.ts';
import { not, or, TRUE } from '../../sql/logic.ts';
import { column, type Row } from '../../sql/row.ts';
import type { Image } from '../image.ts';
import type { Drafts } from '../input/drafts.ts';
import type { WriteSql } from '../unit.ts';
import { attachmentGuards, idsIn, markAttached, offerFiles, type Attachment } from './attachments.ts';
import { arrivalEntries, pairEntries } from './audit.ts';
import { bare, columnsOf, imageSql, ORDINAL, storedType } from './columns.ts';
import { eventsOf, pairEvents } from './emit.ts';
import { Frame } from './frame.ts';
import {
  checkGuards,
  fieldGuard,
  leadsBackGuards,
  policyGuard,
  referencesToSoftDeleting,
  refersToNoDeleted,
  requiredGuard,
  type Guard,
} from './guards.ts';
import { ENDS, joinEndOf, pairColumn, type JoinEnd } from './join-table.ts';
import { inOrderOfNeed, layersOf, layerSql, OUTER, wasGiven, type LayerRows, type LayerShape } from './layer.ts';
import { lookedUp, overlaid, unionWhere } from './overlay.ts';

export interface InsertShape {
  readonly layers: readonly LayerShape[];
  readonly many: boolean;
  /** The many-to-many relation of an existing record that the new ones are added to. */
  readonly joined?: { readonly model: string; readonly relation: string };
  /** The fields to give back as an image. */
  readonly imaged?: readonly string[];
  readonly selection?: Selection;
}

export interface InsertData {
  readonly drafts: Drafts;
  /** The record of `joined`. */
  readonly parent?: Image;
}

/** A CTE whose rows go into a table. */
interface Addition {
  readonly table: string;
  readonly columns: string;
  readonly name: string;
}

/**
 * Creates the records of a body in one statement. Foreign keys are checked when it ends, so rows may refer to each
 * other.
 */
export function insertSql(sql: WriteSql<InsertData>, shape: InsertShape): string {
  const frame = new Frame(sql);
  const all = layersOf(sql, shape.layers);
  const layers = inOrderOfNeed(all);
  const additions: Addition[] = [];
  const links: { name: string; end: JoinEnd }[] = [];
  for (const layer of layers) {
    const { model } = layer.row;
    frame.with(layer.name, layerSql(sql, all, layer, shape.many));
    additions.push({ table: model.table, columns: columnsOf(bare(model)), name: layer.name });
    const pairs = pairsFor(sql, layer, shape);
    if (!pairs) continue;
    const name = `pairs${layer.index}`;
    frame.with(name, pairs.query);
    additions.push({ table: pairs.end.join.table, columns: '"A", "B"', name });
    links.push({ name, end: pairs.end });
  }

  const attachments = layers.flatMap(attachmentsOf);
  offerFiles(sql, frame, attachments);

  // A record is judged among those before it, as if they came one by one. It never sees itself, or it could be its own
  // permission: a new admin membership, under the rule that admins add members.
  const isAlone = !shape.many && !shape.joined;
  const earlier = ({ alias }: Row): SqlBuilder =>
    isAlone ? sql : withAdditions(sql, additions, `${ORDINAL} < ${alias}.${ORDINAL}`, shape.many);
  const models = layers.map(({ row }) => row.model.name);
  const accepted = frame.judge(
    layers.map((layer) => {
      const view = earlier(layer.row);
      const inOrder = shape.many ? leadsBackGuards(view, layer.row, models) : [];
      return { ...layer, guards: [...guardsFor(sql, view, layer), ...inOrder] };
    }),
  );

  for (const { table, columns, name } of additions) {
    // A pair repeats only when a record does, and it is the record's own error that names the field.
    const onConflict = links.some((link) => link.name === name) ? 'ON CONFLICT DO NOTHING' : '';
    const insert = `INSERT INTO ${sql.table(table)} (${columns}) SELECT ${columns} FROM ${name} WHERE ${accepted}`;
    frame.with(`${name}_written`, `${insert} ${onConflict}`);
  }
  markAttached(sql, frame, attachments, accepted);
  for (const { row, from } of layers) {
    const created = { row, from, where: accepted };
    frame.audit(arrivalEntries(sql, 'create', created));
    frame.emit(eventsOf(sql, 'created', created));
  }
  for (const { name, end } of links) {
    const pairs = `(SELECT "A", "B" FROM ${name} WHERE ${accepted})`;
    frame.audit(ENDS.flatMap((side) => pairEntries(sql, 'link', end.join, side, pairs)));
    // Every other end is a new record, whose creation is the event.
    if (shape.joined && name === 'pairs0') frame.emit(pairEvents(sql, end.join, end.own, pairs));
  }

  const [root] = all;
  if (!root) throw new Error('An insert has at least one layer');
  const { row, from } = root;
  const image = shape.imaged && imageSql(row, shape.imaged);
  return frame.finish({
    row,
    from,
    where: accepted,
    image,
    selection: shape.selection,
    view: withAdditions(sql, additions, TRUE, false),
  });
}

/** The rows that a layer adds to a join table. Each comes just before its record, whose policy so sees the link. */
function pairsFor(
  sql: WriteSql<InsertData>,
  { row, from, under, index }: LayerRows,
  { joined }: InsertShape,
): { end: JoinEnd; query: string } | undefined {
  const pairs = (end: JoinEnd, outerKey: string, rest: string): { end: JoinEnd; query: string } => ({
    end,
    query: `SELECT ${row.alias}.${ORDINAL} - 1 AS ${ORDINAL}, ${outerKey} AS ${pairColumn(end.own)},
      ${columnsOf(row, keyOf(row.model))} AS ${pairColumn(end.other)} FROM ${from} ${rest}`,
  });
  if (under?.relation.link.kind === 'join') {
    const outer = under.layer.row;
    const join = `JOIN ${under.layer.from} ON ${outer.alias}.${ORDINAL} = ${row.alias}.${OUTER}`;
    return pairs(joinEndOf(sql.schema, under.relation), columnsOf(outer, keyOf(outer.model)), join);
  }
  if (!joined || index > 0) return undefined;
  const model = modelNamed(sql.schema, joined.model);
  const key = keyOf(model).map((field) => sql.parameter(storedType(field), ({ data }) => data.parent?.get(field.name)));
  return pairs(joinEndOf(sql.schema, relationNamed(model, joined.relation)), key.join(), '');
}

/** Only rules can be `indexed`, since an index lacks the fields that none of them reads. */
function withAdditions(
  sql: SqlBuilder,
  additions: readonly Addition[],
  condition: string,
  indexed: boolean,
): SqlBuilder {
  const overlay = ({ table, columns }: Addition, lookup: Lookup | undefined): string => {
    const added = additions.flatMap((other) =>
      other.table === table ? `SELECT ${columns}, ${ORDINAL} FROM ${lookedUp(sql.schema, other.name, lookup)}` : [],
    );
    return unionWhere(columns, [`SELECT ${columns}, -1 AS ${ORDINAL} FROM ${sql.table(table)}`, ...added], condition);
  };
  return overlaid(
    sql,
    new Map(additions.map((addition) => [addition.table, (lookup) => overlay(addition, indexed ? lookup : undefined)])),
  );
}

function attachmentsOf({ row, from }: LayerRows): Attachment[] {
  return scalarsOf(row.model)
    .filter(isFile)
    .map((field) => ({ field, from, ids: idsIn(field, column(row, field)) }));
}

function guardsFor(sql: SqlBuilder, view: SqlBuilder, layer: LayerRows): Guard[] {
  const { row, under } = layer;
  const fields = scalarsOf(row.model);
  const link = under?.relation.link;
  // A claim may be missing, and so may the value that a nested record would refer to the outer one by.
  const mayBeMissing = fields.filter(
    (field) =>
      (field.default?.kind === 'auth' && !field.optional) ||
      (link?.kind === 'inverse' && link.targetFields.includes(field.name)),
  );
  return [
    policyGuard('create', rowPolicy(view, 'create', row)),
    ...fields.map((field) => fieldGuard(field, or(fieldPolicy(view, 'create', row, field), not(wasGiven(row, field))))),
    ...mayBeMissing.map((field) => requiredGuard(row, field)),
    ...attachmentsOf(layer).flatMap(attachmentGuards),
    ...checkGuards(sql, row),
    ...referencesToSoftDeleting(sql, row).map((reference): Guard => ({
      holds: refersToNoDeleted(sql, row, reference),
      fault: { kind: 'reference', relation: reference.relation.name },
    })),
  ];
}
