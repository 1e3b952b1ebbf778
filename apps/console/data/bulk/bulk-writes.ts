import type { OutlineModel } from '#codegen';
import { collectionPath, idSegment } from '../models/record-id.ts';
import type { Values } from '../values/value-text.ts';
import { keyFilters } from '../view/list-parameters.ts';
import { withQuery, type Parameter } from '../view/parameters.ts';

/** What one batch holds. */
export const SELECTED_ROWS = 1000;

/** The records that a bulk action is for: those with some ids, or all that pass some conditions. */
export type Scope = { readonly ids: readonly string[] } | { readonly conditions: readonly Parameter[] };

export interface Operation {
  readonly method: 'POST' | 'PATCH' | 'DELETE';
  readonly path: string;
  readonly body?: Values;
}

function pathsOf(model: OutlineModel, scope: Scope, more: readonly Parameter[] = []): string[] {
  // The server refuses a write with no filter, so "all" is said with one that every record passes.
  const all: Parameter = [`${model.key[0]}__isnull`, 'false'];
  const sets = 'ids' in scope ? keyFilters(model, scope.ids) : [[all, ...scope.conditions]];
  return sets.map((filters) => withQuery(collectionPath(model), [...filters, ...more]));
}

export function updating(model: OutlineModel, scope: Scope, body: Values): Operation[] {
  return pathsOf(model, scope).map((path) => ({ method: 'PATCH', path, body }));
}

export function deleting(model: OutlineModel, scope: Scope): Operation[] {
  return pathsOf(model, scope).map((path) => ({ method: 'DELETE', path }));
}

/** A purge reaches live records too, so it is held to the trash: someone may have restored one meanwhile. */
export function purging(model: OutlineModel, scope: Scope): Operation[] {
  const trashed: Parameter[] = [
    [`${model.softDelete}__isnull`, 'false'],
    ['purge', 'true'],
  ];
  return pathsOf(model, scope, trashed).map((path) => ({ method: 'DELETE', path }));
}

export function restoring(model: OutlineModel, ids: readonly string[]): Operation[] {
  return ids.map((id) => ({
    method: 'POST',
    path: withQuery(`${collectionPath(model, 'restore')}/${idSegment(model, id)}`, [['fields', model.key]]),
  }));
}
