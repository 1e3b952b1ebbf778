import type { OutlineModel } from '#codegen';
import type { Catalog } from '../models/catalog.ts';
import { collectionPath, recordApiPath } from '../models/record-id.ts';
import type { Caller } from '../paths.ts';
import { fieldParameters, listParameters, trashParameters } from '../view/list-parameters.ts';
import type { Parameter } from '../view/parameters.ts';
import type { View } from '../view/view.ts';

/** What is on the screen, as a request. It has no token, so none can reach the clipboard. */
export interface ReadRequest {
  /** The tenant's. */
  readonly url: string;
  readonly caller: Caller;
  readonly catalog: Catalog;
  readonly model: OutlineModel;
  readonly view: View;
  /** Of one record, in place of the list. */
  readonly id?: string;
}

export function pathOf({ model, id }: ReadRequest): string {
  return id === undefined ? collectionPath(model) : recordApiPath(model, id);
}

export function parametersOf({ catalog, model, view, id }: ReadRequest): Parameter[] {
  if (id !== undefined) return trashParameters(view.trash);
  return [...listParameters(catalog, model, view), ...fieldParameters(model, view)];
}

/** The environment variable that the code takes its token from. An anonymous caller has none. */
export function tokenVariable(caller: Caller): string | undefined {
  if (caller === null) return undefined;
  return caller === undefined ? 'SERVICE_KEY' : 'ACCESS_TOKEN';
}
