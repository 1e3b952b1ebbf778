import type { OutlineModel, OutlineRelation } from '#codegen';
import type { Page } from '../../api/index.ts';
import { useData, useRead } from '../data-access.ts';
import { targetOf } from '../models/catalog.ts';
import { describe, describingParameters } from '../models/label.ts';
import { collectionPath, idOf } from '../models/record-id.ts';
import { recordPath } from '../paths.ts';
import type { Draft } from '../values/draft.ts';
import type { Values } from '../values/value-text.ts';
import { withQuery, type Parameter } from '../view/parameters.ts';

export interface Parent {
  readonly target: OutlineModel;
  /** Absent while the foreign key is null. */
  readonly chosen?: { readonly id: string; readonly text: string };
  /** Absent too if the record is deleted, or hidden from the caller. */
  readonly href?: string;
}

/** The record that a foreign key leads to. `drafts` are the key's values, in the order of the relation's fields. */
export function useParent(relation: OutlineRelation, drafts: readonly Draft[]): Parent {
  const { catalog, href } = useData();
  const target = targetOf(catalog, relation);
  const texts = drafts.filter((draft) => typeof draft === 'string');
  const isSet = texts.length === drafts.length;
  const filters = texts.map((text, index): Parameter => [`${relation.targetFields[index]}__eq`, text]);
  const path = withQuery(collectionPath(target), [...filters, ...describingParameters(catalog, target)]);
  const record = useRead<Page<Values>>(path, { enabled: isSet }).data?.items[0];
  if (!isSet) return { target };
  if (!record) return { target, chosen: { id: '', text: texts.join(', ') } };
  const id = idOf(target, record);
  return { target, chosen: { id, text: describe(catalog, target, record) }, href: href(recordPath(target.name, id)) };
}
