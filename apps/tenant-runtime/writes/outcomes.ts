import { entityTag, type Shown } from '#query';
import type { Model } from '#schema';
import type { Outcome } from './operation.ts';

/** Stands for a record that was written, but that the caller may not read. */
const UNREADABLE = '{}';

export const NO_CONTENT: Outcome = { status: 204 };

export function recordOutcome(shown: Shown): Outcome {
  return shown
    ? { status: 200, body: shown.json, etag: entityTag(shown.json, shown.state) }
    : { status: 200, body: UNREADABLE };
}

export function createdOutcome(model: Model, shown: readonly Shown[], isMany: boolean, status = 201): Outcome {
  if (isMany) return { status, body: `{"items":[${shown.map((record) => record?.json ?? UNREADABLE).join(',')}]}` };
  const [record] = shown;
  // The parts of a composite id are encoded already.
  const id = record && (model.key.length === 1 ? encodeURIComponent(record.id) : record.id);
  return { ...recordOutcome(record), status, location: id && `/api/${encodeURIComponent(model.route)}/${id}` };
}

export function countOutcome(count: number): Outcome {
  return { status: 200, body: `{"count":${count}}` };
}
