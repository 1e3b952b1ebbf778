import type { OutlineModel } from '#codegen';
import { textOf, valueIn, type Values } from '../values/value-text.ts';

// A record's id is as the audit log has it: a single key's text, or the parts percent-encoded and joined by commas.

export function idOf(model: OutlineModel, record: Values): string {
  const parts = model.key.map((name) => textOf(valueIn(record, name)));
  return parts.length === 1 ? parts.join() : parts.map(encodeURIComponent).join();
}

/** The text of each field of the key. */
export function keyParts(model: OutlineModel, id: string): string[] {
  if (model.key.length === 1) return [id];
  return id.split(',').map((part) => {
    try {
      return decodeURIComponent(part);
    } catch {
      return part;
    }
  });
}

/** The `{id}` of the API's URLs. */
export function idSegment(model: OutlineModel, id: string): string {
  return keyParts(model, id).map(encodeURIComponent).join();
}

/** A browser drops an empty segment, `.` and `..` from a URL, which would then name something else. */
export function isAddressable(id: string): boolean {
  return !/^\.{0,2}$/.test(id);
}

export function collectionPath({ route }: OutlineModel, root = 'api'): string {
  return `/${root}/${encodeURIComponent(route)}`;
}

export function recordApiPath(model: OutlineModel, id: string, root = 'api'): string {
  if (!isAddressable(id)) throw new Error(`The key "${id}" cannot be part of a URL. Select its row to change it.`);
  return `${collectionPath(model, root)}/${idSegment(model, id)}`;
}
