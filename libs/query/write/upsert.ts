import { Problem } from '#problem';
import { identifiesRows, scalarNamed, scalarsOf, type Model } from '#schema';
import type { Json } from '#values';
import { invalidParameter } from '../request/refusal.ts';
import { createRows } from './create.ts';
import { issueAt, Issues, refusal, WHOLE_BODY } from './failure/issues.ts';
import { hasAll, identityOf, type Image } from './image.ts';
import type { Change } from './input/change.ts';
import { readDrafts, renumbered, type Draft } from './input/drafts.ts';
import { matching, type Scope } from './sql/target.ts';
import { byKeys, lockRows } from './steps/lock.ts';
import { readBack, type Projection, type Shown } from './steps/show.ts';
import { LostRace, type Unit, type Write, type Writer } from './unit.ts';
import { changeRows } from './update.ts';

export interface Upserted {
  readonly shown: Shown[];
  readonly created: number;
}

/**
 * Updates the records that have the same values for `fields`, a unique, and creates the others. ON CONFLICT would
 * judge neither branch before it writes. So the rows that exist are locked first, and when one appears after all, the
 * insert fails and the write starts over and finds it.
 */
export function planUpsert(
  writer: Writer,
  model: Model,
  fields: readonly string[],
  body: Json,
  projection?: Projection,
): Write<Upserted> {
  checkUnique(model, fields);
  const { layers, all } = readDrafts(writer, model, body);
  if (layers.length > 1) throw invalidParameter('onConflict', 'An upsert cannot have nested records. Use a batch.');
  checkDrafts(model, fields, all);

  async function run(unit: Unit): Promise<Upserted> {
    const { keys, created } = await upsertRows(unit, model, fields, all);
    return { shown: await readBack(unit, model, keys, projection), created };
  }
  return {
    isOneStatement: false,
    run: (unit) =>
      run(unit).catch((error: unknown) => Promise.reject(error instanceof Problem ? concealed(model, error) : error)),
  };
}

/** Gives the key of each draft's record. A refusal is to be `concealed` before the caller hears of it. */
export async function upsertRows(
  unit: Unit,
  model: Model,
  fields: readonly string[],
  all: readonly Draft[],
): Promise<{ keys: Image[]; created: number }> {
  const scope: Scope = { model: model.name, find: matching(model, fields), among: 'live', action: 'update' };
  const locked = await lockRows(unit, { scope, images: all.map(({ values }) => values) }, 'NO KEY UPDATE', all);
  const keys = new Map(locked.map(({ ordinal, image }) => [ordinal, image]));
  const [existing, fresh] = [
    all.filter(({ ordinal }) => keys.has(ordinal)),
    all.filter(({ ordinal }) => !keys.has(ordinal)),
  ];
  const found = [...keys.values()];
  refuseRepeats(
    fields,
    existing,
    found.map((image) => identityOf(image, model.key)),
  );

  const drafts = renumbered(fresh);
  const created = await createRows(unit, model, { layers: [{ model, drafts }], all: drafts }).catch(
    (error: unknown) => {
      throw isDuplicate(error) ? new LostRace(error) : error;
    },
  );
  const updated =
    existing.length > 0 ? await changeRows(unit, byKeys(model, found, scope), changeOf(model, fields, existing)) : [];

  const written = [...created, ...updated];
  const inOrder: Image[] = [];
  for (const [index, { ordinal }] of [...fresh, ...existing].entries()) inOrder[ordinal] = written[index] ?? new Map();
  return { keys: inOrder, created: created.length };
}

export function checkUnique(model: Model, fields: readonly string[]): void {
  const uniques = model.indexes.filter(identifiesRows).map(({ parts }) => parts.map(({ field }) => field));
  if (uniques.some((unique) => unique.length === fields.length && unique.every((name) => fields.includes(name))))
    return;
  const choices = uniques.map((unique) => `"${unique.join(',')}"`).join(', ');
  throw invalidParameter('onConflict', `Name all the fields of one unique of ${model.name}: ${choices}.`);
}

/** A record with no value for the unique matches nothing, and is created. A fixed default would hide a match. */
export function checkDrafts(model: Model, fields: readonly string[], drafts: readonly Draft[]): void {
  const issues = new Issues();
  for (const name of fields.filter((field) => scalarNamed(model, field).default?.kind === 'literal')) {
    for (const { values, place } of drafts) {
      if (!values.has(name)) issues.add(place, name, 'required', 'A value is required, because onConflict names it.');
    }
  }
  issues.throwIfAny();
  const complete = drafts.filter(({ values }) => hasAll(values, fields));
  refuseRepeats(
    fields,
    complete,
    complete.map(({ values }) => identityOf(values, fields)),
  );
}

function refuseRepeats(fields: readonly string[], drafts: readonly Draft[], identities: readonly string[]): void {
  const seen = new Set<string>();
  const repeat = drafts[identities.findIndex((identity) => seen.size === seen.add(identity).size)];
  if (!repeat) return;
  const message = `An earlier item has the same ${fields.join(' and ')}.`;
  throw refusal(
    'unique_violation',
    fields.map((field) => issueAt(repeat.place, field, 'unique', message)),
  );
}

/** Only what the caller gave is written over an existing record: its id, owner and other defaults stay. */
function changeOf(model: Model, unique: readonly string[], drafts: readonly Draft[]): Change {
  const isChanged = (draft: Draft, name: string): boolean =>
    draft.given.has(name) && !unique.includes(name) && name !== model.version;
  const fields = scalarsOf(model).filter(({ name }) => drafts.some((draft) => isChanged(draft, name)));
  return {
    assignments: fields.map(({ name }) => ({ field: name, mode: 'offered' })),
    sent: drafts.map((draft) => ({
      ...draft,
      values: new Map([...draft.values].filter(([name]) => isChanged(draft, name))),
    })),
  };
}

function isDuplicate(error: unknown): error is Problem {
  return error instanceof Problem && error.code === 'unique_violation';
}

/** Which branch was refused, and for which item, would tell of records that the caller may not see. */
export function concealed(model: Model, error: Problem): Problem {
  if (error.code !== 'forbidden' || error.errors?.[0]?.field) return error;
  return refusal('forbidden', [
    issueAt(WHOLE_BODY, undefined, 'forbidden', `The policies of ${model.name} do not allow this upsert.`),
  ]);
}
