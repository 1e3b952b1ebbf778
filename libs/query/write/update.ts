import { modelNamed, type Model, type Schema } from '#schema';
import type { Json } from '#values';
import { notFound } from '../request/target.ts';
import { Consequences, leaves, type Fate } from './cascade/consequences.ts';
import { imageOf, type Image } from './image.ts';
import { readPatch, readReplacement, type Change } from './input/change.ts';
import { isReferenced, referencesTo } from './references.ts';
import { joinEndsOf } from './sql/join-table.ts';
import type { Target } from './sql/target.ts';
import { judgeOutcome } from './steps/judge-outcome.ts';
import { byKeys, lockRows } from './steps/lock.ts';
import { advanceSequences, overtakenBy, type Overtaken } from './steps/sequences.ts';
import { inlineSelection, readBack, shownOf, type Projection, type Shown } from './steps/show.ts';
import { updateRows } from './steps/statements.ts';
import { targetOf, type Matching, type One } from './subject.ts';
import type { Unit, Write, Writer } from './unit.ts';

export function planPatch(writer: Writer, one: One, body: Json, projection?: Projection): Write<Shown> {
  return planOne(writer, one, readPatch(writer, one.model, body), projection);
}

export function planReplace(writer: Writer, one: One, body: Json, projection?: Projection): Write<Shown> {
  return planOne(writer, one, readReplacement(writer, one.model, body), projection);
}

/** Changes the records that match and that the caller may update, and counts them. */
export function planPatchMany(writer: Writer, matching: Matching, body: Json): Write<number> {
  const change = readPatch(writer, matching.model, body);
  const target = targetOf(matching, 'update');
  return { isOneStatement: false, run: async (unit) => (await changeRows(unit, target, change)).length };
}

function planOne({ schema }: Writer, one: One, change: Change, projection: Projection | undefined): Write<Shown> {
  const { model } = one;
  const target = targetOf(one, 'update');
  const selection = inlineSelection(projection);
  const isOneStatement =
    selection !== undefined && !mayRename(schema, model, change) && overtakenIn(change).length === 0;

  async function run(unit: Unit): Promise<Shown> {
    const shown = isOneStatement
      ? (await updateRows(unit, target, change, { selection })).map(shownOf)
      : await readBack(unit, model, await changeRows(unit, target, change), projection);
    if (shown.length === 0) throw notFound(model);
    return shown[0];
  }
  return { isOneStatement, run };
}

/** Makes a change with all that follows from it, and gives the keys that the rows have afterwards. */
export async function changeRows(unit: Unit, target: Target, change: Change): Promise<Image[]> {
  const { schema } = unit.writer;
  const model = modelNamed(schema, target.scope.model);
  const keys = mayRename(schema, model, change)
    ? await rename(unit, model, target, change)
    : await update(unit, model, target, change);
  if (keys.length > 0) await advanceSequences(unit, overtakenIn(change));
  return keys;
}

async function update(unit: Unit, model: Model, target: Target, change: Change, cascades = false): Promise<Image[]> {
  const rows = await updateRows(unit, target, change, { cascades });
  return rows.map(({ image }) => imageOf(model.key, image ?? []));
}

/** An update of fields that other rows refer to. Most send the value that is there, and nothing follows from those. */
async function rename(unit: Unit, model: Model, target: Target, change: Change): Promise<Image[]> {
  const { schema } = unit.writer;
  const locked = await lockRows(unit, target, 'UPDATE', change.sent);
  if (locked.length === 0) return [];
  const sentFor = (ordinal: number): Change['sent'] =>
    change.sent.length > 1 ? change.sent.slice(ordinal, ordinal + 1) : change.sent;
  const sent = change.sent.length > 1 ? locked.flatMap(({ ordinal }) => sentFor(ordinal)) : change.sent;
  const assigned = assignedFields(change);
  const fates = locked.map(({ ordinal, image }): Fate => {
    const values = sentFor(ordinal).flatMap((record) => [...record.values].filter(([name]) => assigned.includes(name)));
    return { before: image, after: new Map([...image, ...values]) };
  });

  const before = locked.map(({ image }) => image);
  const pinned = byKeys(model, before, target.scope);
  const names = [model.key, ...referencesTo(schema, model).map(({ link }) => link.targetFields)];
  if (!fates.some((fate) => names.some((fields) => leaves(fate, fields))))
    return update(unit, model, pinned, { ...change, sent });

  const consequences = await Consequences.of(unit, model, fates);
  const after = await update(unit, model, pinned, { ...change, sent }, true);
  await consequences.auditChanges();
  await judgeOutcome(unit, model, before, after, sent);
  return after;
}

function mayRename(schema: Schema, model: Model, change: Change): boolean {
  return assignedFields(change).some(
    (name) => isReferenced(schema, model, name) || (model.key.includes(name) && joinEndsOf(schema, model).length > 0),
  );
}

function assignedFields({ assignments }: Change): string[] {
  return assignments.flatMap(({ field, mode }) => (mode === 'set' || mode === 'offered' ? field : []));
}

/** An id that is only confirmed moves no sequence. */
function overtakenIn(change: Change): Overtaken[] {
  const assigned = assignedFields(change);
  return overtakenBy(change.sent).filter(({ field }) => assigned.includes(field));
}
