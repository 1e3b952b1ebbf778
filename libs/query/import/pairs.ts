import { Problem } from '#problem';
import { modelNamed, type Model, type RelationField } from '#schema';
import { datasetFields } from '../dataset.ts';
import { issueAt, refusal, type Issue } from '../write/failure/issues.ts';
import { isFollowedByRules } from '../write/followed.ts';
import type { Image } from '../write/image.ts';
import type { Draft } from '../write/input/drafts.ts';
import { writePairs } from '../write/pair.ts';
import { joinEndOf } from '../write/sql/join-table.ts';
import { judgeOutcome } from '../write/steps/judge-outcome.ts';
import { byKeys, lockRows } from '../write/steps/lock.ts';
import type { Unit } from '../write/unit.ts';

/** Links many pairs, each under the rules of `changePair`. A pair that is linked already stays so. */
export async function linkPairs(
  unit: Unit,
  model: Model,
  relation: RelationField,
  drafts: readonly Draft[],
): Promise<void> {
  const { schema } = unit.writer;
  const end = joinEndOf(schema, relation);
  const related = modelNamed(schema, relation.target);
  const isMutual = isFollowedByRules(schema, related, end.join[end.other].relation);
  const [ownField = '', otherField = ''] = datasetFields(schema, { model, relation }).map(({ name }) => name);

  const own = await lockEach(unit, model, 'update', ownField, drafts);
  const others = await lockEach(unit, related, isMutual ? 'update' : 'read', otherField, drafts);
  const pairs = own.map((image, at) => {
    const other = others[at] ?? new Map();
    return end.own === 'a' ? { a: image, b: other } : { a: other, b: image };
  });
  await writePairs(unit, 'link', end, pairs);
  await judgeOutcome(unit, model, own, own, drafts);
  if (isMutual) await judgeOutcome(unit, related, others, others, drafts);
}

/** A record that is out of the caller's reach gets the same words as one that does not exist. */
async function lockEach(
  unit: Unit,
  model: Model,
  action: 'read' | 'update',
  field: string,
  drafts: readonly Draft[],
): Promise<Image[]> {
  const message = `It refers to no ${model.name} that you may ${action}.`;
  const unreachable = (rows: readonly (number | undefined)[]): Problem =>
    refusal(
      'validation_failed',
      rows.map((index) => issueAt({ index, path: '' }, field, 'reference_not_found', message)),
    );

  const keys = drafts.map(({ values }) => new Map(model.key.map((name) => [name, values.get(field) ?? null])));
  const target = byKeys(model, keys, { among: 'live', action });
  const locked = await lockRows(unit, target, action === 'read' ? 'KEY SHARE' : 'NO KEY UPDATE', drafts).catch(
    (error: unknown) => {
      if (!(error instanceof Problem) || error.code !== 'forbidden') throw error;
      throw unreachable((error.errors ?? []).map(({ index }: Issue) => index));
    },
  );
  const found = new Set(locked.map(({ ordinal }) => ordinal));
  if (found.size < drafts.length)
    throw unreachable(drafts.flatMap(({ place }, at) => (found.has(at) ? [] : place.index)));
  return locked.map(({ image }) => image);
}
