import { Problem } from '#problem';
import { modelNamed, type Model, type RelationField } from '#schema';
import type { Json } from '#values';
import { Issues } from './failure/issues.ts';
import { imageOf, linkingFields, type Image } from './image.ts';
import { readDrafts, type Draft, type Drafts } from './input/drafts.ts';
import { checkWritable, pointAt, referencedValues } from './link.ts';
import { pairsOf } from './references.ts';
import type { InsertShape } from './sql/insert.ts';
import { judgeOutcome } from './steps/judge-outcome.ts';
import { lockNamed, type Named } from './steps/lock.ts';
import { advanceSequences, overtakenBy } from './steps/sequences.ts';
import { inlineSelection, readBack, shownOf, type Projection, type Shown } from './steps/show.ts';
import { insertRows } from './steps/statements.ts';
import type { Unit, Write, Writer } from './unit.ts';

/** Creates one record or an array of them, all or none, with any that are nested in them. */
export function planCreate(writer: Writer, model: Model, body: Json, projection?: Projection): Write<Shown[]> {
  const drafts = readDrafts(writer, model, body);
  const selection = inlineSelection(projection);
  if (selection && drafts.all.length === 1 && overtakenBy(drafts.all).length === 0) {
    return {
      isOneStatement: true,
      run: async (unit) => (await insertRows(unit, { drafts }, { selection })).map(shownOf),
    };
  }
  return {
    isOneStatement: false,
    run: async (unit) => readBack(unit, model, await createRows(unit, model, drafts), projection),
  };
}

/** Creates records that are related to `parent` from the start. */
export function planCreateRelated(
  writer: Writer,
  parent: Named,
  relation: RelationField,
  body: Json,
  projection?: Projection,
): Write<Shown[]> {
  const { link } = relation;
  const model = modelNamed(writer.schema, relation.target);
  if (!relation.list && Array.isArray(body)) {
    throw new Problem('validation_failed', `${relation.name} is one record. Send an object, not an array.`);
  }
  const foreignKey = link.kind === 'inverse' ? link.targetFields : [];
  checkWritable(writer, model, foreignKey);
  const drafts = readDrafts(writer, model, body, foreignKey);

  async function create(unit: Unit): Promise<Image[]> {
    if (link.kind === 'inverse') {
      const { seen } = await lockNamed(unit, parent, 'read');
      const pairs = pairsOf(link).map(([theirs, own]) => [own, theirs] as const);
      return createRows(unit, model, supplied(drafts, referencedValues(parent.model, seen, pairs)));
    }
    const { image } = await lockNamed(unit, parent, 'update');
    if (link.kind === 'owner') {
      const created = await createRows(unit, model, drafts);
      for (const record of created) await pointAt(unit, parent, referencedValues(model, record, pairsOf(link)));
      return created;
    }
    const created = await createRows(unit, model, drafts, { model: parent.model.name, relation: relation.name }, image);
    await judgeOutcome(unit, parent.model, [image], [image]);
    return created;
  }
  return { isOneStatement: false, run: async (unit) => readBack(unit, model, await create(unit), projection) };
}

/** Gives the linking fields of the body's own records. */
export async function createRows(
  unit: Unit,
  model: Model,
  drafts: Drafts,
  joined?: InsertShape['joined'],
  parent?: Image,
): Promise<Image[]> {
  const imaged = linkingFields(unit.writer.schema, model);
  const overtaken = overtakenBy(drafts.all);
  await advanceSequences(
    unit,
    overtaken.filter(({ isDrawnFrom }) => isDrawnFrom),
  );
  const rows = await insertRows(unit, { drafts, parent }, { joined, imaged });
  await advanceSequences(
    unit,
    overtaken.filter(({ isDrawnFrom }) => !isDrawnFrom),
  );
  return rows.map(({ image }) => imageOf(imaged, image ?? []));
}

/** The drafts, with the foreign key that the URL stands for in the body's own records. */
function supplied({ layers, all }: Drafts, foreignKey: Image): Drafts {
  const issues = new Issues();
  const own = new Set(layers[0]?.drafts);
  const complete = (draft: Draft): Draft =>
    own.has(draft) ? { ...draft, values: new Map([...draft.values, ...foreignKey]) } : draft;
  for (const { values, place } of own) {
    for (const [name, value] of foreignKey) {
      if (values.has(name) && values.get(name) !== value)
        issues.add(place, name, 'invalid_value', 'It must match the record in the URL.');
    }
  }
  issues.throwIfAny();
  return { layers: layers.map((layer) => ({ ...layer, drafts: layer.drafts.map(complete) })), all: all.map(complete) };
}
