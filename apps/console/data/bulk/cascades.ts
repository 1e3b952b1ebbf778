import type { OutlineModel } from '#codegen';
import type { Catalog } from '../models/catalog.ts';

/** The models that a delete can reach, at any distance. A soft delete passes only to models that also soft-delete. */
export function cascadesFrom(catalog: Catalog, model: OutlineModel, isFinal: boolean): string[] {
  const reached = new Set<string>();
  const pending = [model.name];
  for (const parent of pending) {
    for (const { name, relations, softDelete } of catalog.values()) {
      const follows = relations.some(({ target, onDelete }) => target === parent && onDelete === 'Cascade');
      if (!follows || reached.has(name) || (!isFinal && !softDelete)) continue;
      reached.add(name);
      pending.push(name);
    }
  }
  return [...reached];
}
